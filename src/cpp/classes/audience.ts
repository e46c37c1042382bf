import { isSourceFile } from '../../support/paths.js';
import type { AliasDeclaration, ClassDeclaration, Declaration, TypeRef } from '../syntax/summary.js';
import type { ClassInstance, Scope } from '../types/class-instance.js';
import { namesIn } from '../types/type-refs.js';

/** Who can use a class's members: any file that includes it, its own file, or the class around it. */
export type Audience = { kind: 'anyone' } | { kind: 'file'; path: string } | { kind: 'class'; owner: ClassInstance };

function enclosingClass(scope: Scope | undefined): ClassInstance | undefined {
  return scope && (scope.owner ?? enclosingClass(scope.outer));
}

function typesOfferedBy(member: Declaration): TypeRef[] {
  if (member.kind === 'class') return member.bases.map(({ type }) => type);
  return member.kind === 'function' ? [member.returns] : 'type' in member ? [member.type] : [];
}

/** A private class still gets out through a public alias, field, result or subclass. */
function keepsPrivate(owner: ClassInstance, name: string): boolean {
  const handsOut = (member: Declaration): boolean =>
    member.name === name || typesOfferedBy(member).flatMap(namesIn).includes(name);
  return !owner.declaration.members.some((member) => member.access !== 'private' && handsOut(member));
}

export function audienceOf(named: { declaration: ClassDeclaration | AliasDeclaration; scope: Scope }): Audience {
  const { declaration, scope } = named;
  const isInFunction = scope.namespace.some((part) => part.endsWith('()'));
  if (isSourceFile(scope.path) || isInFunction) return { kind: 'file', path: scope.path };
  const owner = enclosingClass(scope);
  if (!owner) return { kind: 'anyone' };
  return keepsPrivate(owner, declaration.name)
    ? { kind: 'class', owner }
    : audienceOf({ declaration: owner.declaration, scope: owner.headScope });
}
