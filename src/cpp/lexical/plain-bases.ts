/** Collects the classes of a file that have one base, with no template, alias or macro between. */
export class PlainBases {
  private readonly pairs: [base: number, subclass: number][] = [];
  private readonly entangled = new Set<number>();

  /** A class goes by any word of its head, and its base by any word of the clause. */
  addClass(head: readonly number[], clause: readonly number[]): void {
    for (const name of head) for (const base of clause) this.pairs.push([base, name]);
  }

  /** It may be a base in some other way too. */
  entangle(name: number): void {
    this.entangled.add(name);
  }

  /** Each as `hash:Subclass`, for the bases that the file derives from in no other way. */
  text(spellings: ReadonlyMap<number, string>): string {
    return this.pairs
      .map(([base, name]) => (this.entangled.has(base) ? '' : ` ${base}:${spellings.get(name)}`))
      .join('');
  }
}

export function subclassesIn(text: string, base: number): string[] {
  const prefix = `${base}:`;
  return text.split(' ').flatMap((pair) => (pair.startsWith(prefix) ? pair.slice(prefix.length) : []));
}
