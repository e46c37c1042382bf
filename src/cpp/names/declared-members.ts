import { remember } from '../../support/collections.js';
import type { Declaration } from '../syntax/summary.js';
import {
  atPoint,
  type ClassInstance,
  type Member,
  type Method,
  type Scope,
  withBindings,
} from '../types/class-instance.js';
import type { Resolver } from './resolver.js';
import { unboundParameters } from './template-parameters.js';

/** A function template's parameters go by position, since their names do not count. */
export function scopeOfMethod({ owner, declaration }: Method): Scope {
  return withBindings(
    atPoint(owner.scope, declaration),
    unboundParameters(declaration.template, (_, i) => `#${i}`),
  );
}

function inheritsConstructors(declaration: Declaration): boolean {
  return declaration.kind === 'using' && declaration.qualifier.at(-1)!.name === declaration.name;
}

/** What a class itself declares, as lookup sees it: not always what is written in it, nor under the written name. */
export class DeclaredMembers {
  private readonly ownNames = new Map<ClassInstance, Member[]>();
  private readonly enumerators = new Map<ClassInstance, Member[]>();

  constructor(private readonly parts: { resolver: Resolver }) {}

  /** With the enumerators that `using enum` brings in. */
  all(owner: ClassInstance): readonly Member[] {
    const written = owner.members.filter(({ declaration }) => !inheritsConstructors(declaration));
    return owner.declaration.usingEnums ? [...written, ...this.usedEnumerators(owner)] : written;
  }

  /** The name to look it up by. A conversion function is named by its type, however that is spelled. */
  nameOf({ owner, declaration }: Member): string {
    if (declaration.kind !== 'function' || !declaration.isConversion) return declaration.name;
    return `operator ${this.parts.resolver.resolve(declaration.returns, scopeOfMethod({ owner, declaration })).key}`;
  }

  named(owner: ClassInstance, name: string): readonly Member[] {
    // Inside a class its own name is a member, which stands for the class.
    if (name === owner.declaration.name)
      return remember(this.ownNames, owner, () => [{ owner, declaration: { ...owner.declaration, access: 'public' } }]);
    if (name.startsWith('operator '))
      return owner.members.filter((member) => member.declaration.name === name || this.nameOf(member) === name);
    const written = owner.membersNamed(name);
    if (written.length) return inheritsConstructors(written[0]!.declaration) ? [] : written;
    return owner.declaration.usingEnums
      ? this.usedEnumerators(owner).filter(({ declaration }) => declaration.name === name)
      : written;
  }

  private usedEnumerators(owner: ClassInstance): Member[] {
    return remember(this.enumerators, owner, () =>
      owner.declaration.usingEnums!.flatMap((using) => {
        const type = this.parts.resolver.resolveName([...using.qualifier, { name: using.name }], owner.scope);
        const enumerators = (type.kind === 'enum' && type.declaration?.enumerators) || [];
        return enumerators.map(({ name }): Member => ({
          owner,
          declaration: { ...using, kind: 'enumerator', name, enum: using.name },
        }));
      }),
    );
  }
}
