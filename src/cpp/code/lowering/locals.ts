import type { NameRef, TypeRef } from '../../syntax/summary.js';
import { type Scope, withBindings } from '../../types/class-instance.js';
import type { Type } from '../../types/types.js';
import type { Place, Variable, WrittenType } from '../body.js';

export interface TypeResolver {
  resolve(type: TypeRef, scope: Scope): Type;
}

/** `opaque` is a name that the body declares in a way that is not followed. It still hides members. */
type Meaning = Variable | 'opaque';

/** The names that a body has declared so far, which C++ needs in order to be read at all. */
export class Locals {
  readonly aliases: WrittenType[] = [];
  private readonly declared: { name: string; meaning: Meaning }[] = [];

  constructor(
    public place: Place,
    private readonly resolver: TypeResolver,
  ) {}

  find(name: string): Meaning | undefined {
    return this.declared.findLast((each) => each.name === name)?.meaning;
  }

  declare(name: string, meaning: Meaning): void {
    if (name) this.declared.push({ name, meaning });
  }

  alias(name: string, type: TypeRef, line: number): void {
    const outer = this.place;
    this.aliases.push({ type, line, place: outer });
    let scope: Scope | undefined;
    this.place = {
      ...outer,
      scope: () =>
        (scope ??= withBindings(outer.scope(), new Map([[name, this.resolver.resolve(type, outer.scope())]]))),
    };
  }

  use(name: NameRef, isNamespace: boolean): void {
    this.place = { ...this.place, usings: [...this.place.usings, { name, isNamespace }] };
  }

  /** What `read` declares is forgotten afterwards. */
  inBlock<Result>(read: () => Result): Result {
    const [{ length }, place] = [this.declared, this.place];
    try {
      return read();
    } finally {
      this.declared.length = length;
      this.place = place;
    }
  }
}
