// What declarations show of their authors' intent, and of what is in their power.
import type { Model } from '../../cpp/model.js';
import { type ClassInstance, isMethod, type Member } from '../../cpp/types/class-instance.js';

/** A macro that stands in both classes gives each its own member on purpose. */
export function byOneMacro(members: readonly Member[]): string | undefined {
  const macro = members[0]?.declaration.macro;
  return macro && members.every(({ declaration }) => declaration.macro === macro)
    ? 'one macro declares it in each class'
    : undefined;
}

export function isEditable({ codebase }: Model, owner: ClassInstance): boolean {
  return !codebase.isOutside(owner.path);
}

/** An operator has no other name, and an override must keep its base's. */
export function canRename(model: Model, member: Member): boolean {
  const { name, kind } = member.declaration;
  return (
    isEditable(model, member.owner) &&
    kind !== 'using' &&
    !/^operator\b/.test(name) &&
    !(isMethod(member) && model.overrides.overriddenBy(member).length)
  );
}
