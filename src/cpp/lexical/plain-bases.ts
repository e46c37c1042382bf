import { remember } from '../../support/collections.js';

/** Collects the classes of a file that have one base, with no template, alias or macro between. */
export class PlainBases {
  private readonly pairs: [base: number, subclass: number][] = [];
  private readonly entangled = new Set<number>();
  private readonly macrosGiven = new Map<number, Set<number>>();

  /** A class goes by any word of its head, and its base by any word of the clause. */
  addClass(head: readonly number[], clause: readonly number[]): void {
    for (const name of head) for (const base of clause) this.pairs.push([base, name]);
  }

  /** It may be a base in some other way too. */
  entangle(name: number): void {
    this.entangled.add(name);
  }

  /** A macro among a class's members is given these bare names. Only its definition can make one a base. */
  addArguments(macro: number, names: readonly number[]): void {
    for (const name of names) remember(this.macrosGiven, name, () => new Set<number>()).add(macro);
  }

  /** Each as `hash:Subclass` or `hash:(MACRO`, for the names that can be a base in no other way. */
  text(spellings: ReadonlyMap<number, string>): string {
    const entry = (base: number, text: string): string => (this.entangled.has(base) ? '' : ` ${base}:${text}`);
    const entries = this.pairs.map(([base, name]) => entry(base, spellings.get(name)!));
    for (const [name, macros] of this.macrosGiven)
      for (const macro of macros) entries.push(entry(name, `(${spellings.get(macro)}`));
    return entries.join('');
  }
}

/** All that a file does with a name that may be a base. */
export interface PlainUses {
  subclasses: string[];
  macros: string[];
}

/** By the hash of the name. */
export function plainUsesIn(text: string): Map<number, PlainUses> {
  const all = new Map<number, PlainUses>();
  for (const [, base, isMacro, name] of text.matchAll(/ (\S+?):(\(?)(\S+)/g)) {
    const uses = remember(all, Number(base), (): PlainUses => ({ subclasses: [], macros: [] }));
    (isMacro ? uses.macros : uses.subclasses).push(name!);
  }
  return all;
}
