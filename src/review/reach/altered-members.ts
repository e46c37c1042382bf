import type { ClassDeclaration, Declaration } from '../../cpp/syntax/summary.js';
import { type ClassInstance, isSpecialName, type Member } from '../../cpp/types/class-instance.js';
import { remember, unique } from '../../support/collections.js';
import { isSourceFile } from '../../support/paths.js';
import { meaningOf, saysTheSame } from '../compare/meaning.js';
import { LIFETIME, type Names, typeNamesOf } from './concerns.js';

export interface Alteration {
  /** What subclasses may notice. */
  inherited: Names;
  own: Names;
  hasOtherSpecialMembers: boolean;
  hasOtherFields: boolean;
}

export const EVERYTHING: Alteration = { inherited: 'all', own: [], hasOtherSpecialMembers: true, hasOtherFields: true };

const headOf = (declaration: ClassDeclaration): string =>
  meaningOf({ ...declaration, members: [], friendClasses: [] }, false);

/** A nested class is compared on its own, and an enumeration is the same type whatever it lists. */
function gistOf(member: Declaration): string {
  if (member.kind === 'class' || member.kind === 'enum') return `${member.access} ${member.kind} ${member.name}`;
  if (member.kind !== 'field') return meaningOf(member, false);
  // A constant's value may be a default argument or a template's.
  return meaningOf(member, member.specifiers.includes('static')) + !!member.initializer;
}

function friendsOf({ friendClasses = [], friendFunctions = [] }: ClassDeclaration): string[] {
  return [...friendClasses.map((type) => JSON.stringify(type)), ...friendFunctions.map(({ name }) => name)];
}

/** The members that only one of the two has. */
function alteredMembersOf(old: ClassInstance, instance: ClassInstance): Member[] {
  const hasOthersNamed = (name: string): boolean => {
    const [olds, news] = [old.membersNamed(name), instance.membersNamed(name)];
    return (
      olds.length !== news.length || olds.some(({ declaration }, i) => !saysTheSame(declaration, news[i]!.declaration))
    );
  };
  const names = unique([...old.members, ...instance.members].map(({ declaration }) => declaration.name));
  return names.filter(hasOthersNamed).flatMap((name) => {
    const [olds, news] = [old, instance].map(
      (each) => new Map(each.membersNamed(name).map((member) => [gistOf(member.declaration), member])),
    );
    return [...olds!, ...news!].filter(([gist]) => olds!.has(gist) !== news!.has(gist)).map(([, member]) => member);
  });
}

const ALTERATIONS = new WeakMap<ClassInstance, Alteration | undefined>();

/** How a class's declarations differ from its counterpart's, bodies aside. Undefined where they do not. */
export function alterationOf(old: ClassInstance, instance: ClassInstance): Alteration | undefined {
  return remember(ALTERATIONS, instance, () => compare(old, instance));
}

function compare(old: ClassInstance, instance: ClassInstance): Alteration | undefined {
  if (old.type.key !== instance.type.key) return EVERYTHING;
  // Who can name the class decides how loud its faults are.
  const audienceOf = ({ path, headScope }: ClassInstance): string => `${isSourceFile(path)} ${!!headScope.isInternal}`;
  if (audienceOf(old) !== audienceOf(instance)) return EVERYTHING;
  if (saysTheSame(old.declaration, instance.declaration)) return undefined;
  if (headOf(old.declaration) !== headOf(instance.declaration)) return EVERYTHING;
  const altered = alteredMembersOf(old, instance);
  const friends = friendsOf(instance.declaration);
  const losesFriend = friendsOf(old.declaration).some((friend) => !friends.includes(friend));
  if (!altered.length && !losesFriend) return undefined;

  // These bring in names other than their own: inherited constructors and unnamed classes.
  const bringsOthers = ({ name, kind }: Declaration): boolean =>
    !name ||
    (kind === 'using' &&
      !instance
        .membersNamed(name)
        .concat(old.membersNamed(name))
        .some(({ declaration }) => declaration.kind === 'function'));
  const hasOtherSpecialMembers = altered.some(isSpecialName);
  const hasOtherFields = altered.some(({ declaration }) => declaration.kind === 'field');
  const reachesCopiesOfSubclasses = hasOtherSpecialMembers || !old.fields.length !== !instance.fields.length;
  const touchesLifetime = hasOtherFields || altered.some(({ declaration }) => declaration.kind !== 'function');
  // In a template, a declaration may name a dependent base's type.
  const dependent = instance.isTemplated ? altered.flatMap(({ declaration }) => typeNamesOf(declaration)) : [];
  return {
    inherited: altered.some(({ declaration }) => bringsOthers(declaration))
      ? 'all'
      : [...altered.map(({ declaration }) => declaration.name), ...(reachesCopiesOfSubclasses ? [LIFETIME] : [])],
    own: losesFriend ? 'all' : [...(touchesLifetime ? [LIFETIME] : []), ...dependent],
    hasOtherSpecialMembers,
    hasOtherFields,
  };
}
