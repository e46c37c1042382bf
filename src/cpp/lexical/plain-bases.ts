import { append } from '../../support/collections.js';

/** Tells the names from which a file derives only by single inheritance, with no template, alias or macro between. */
export class PlainBases {
  private readonly basesOf = new Map<number, number[]>();
  private readonly entangled = new Set<number>();

  /** A class goes by any word of its head, and its one base by any word of the clause. */
  addClass(head: readonly number[], clause: readonly number[]): void {
    for (const name of head) for (const base of clause) append(this.basesOf, name, base);
  }

  /** It may be a base in any other way. */
  entangle(name: number): void {
    this.entangled.add(name);
  }

  names(): number[] {
    for (const name of this.entangled) for (const base of this.basesOf.get(name) ?? []) this.entangled.add(base);
    return [...this.basesOf.values()].flat().filter((name) => !this.entangled.has(name));
  }
}
