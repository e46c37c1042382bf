import { type ClassInstance, isMethod, isSpecialName, type Member } from '../../cpp/types/class-instance.js';
import type { Declaration } from '../../cpp/syntax/summary.js';

const POSITIONS = new Set(['line', 'firstLine', 'lastLine', 'end', 'closingBrace', 'closingLine']);
const BODIES = new Set(['body', 'initializer', 'localScope']);

/** What a declaration says, wherever it stands and however it is laid out. */
export function meaningOf(declaration: Declaration, withBodies = true): string {
  return JSON.stringify(declaration, (key, value: unknown) =>
    POSITIONS.has(key) || (!withBodies && BODIES.has(key))
      ? undefined
      : key === 'text'
        ? (value as string).replace(/\s+/g, ' ')
        : value,
  );
}

/** The names of the members that differ, if all are ordinary functions' declarations and nothing else differs. */
export function alteredFunctions(old: ClassInstance, instance: ClassInstance): Set<string> | undefined {
  const headOf = ({ declaration, type }: ClassInstance): string =>
    type.key + meaningOf({ ...declaration, members: [] });
  const [olds, news] = [old, instance].map(
    ({ members }) => new Map(members.map((member) => [meaningOf(member.declaration), member])),
  ) as [Map<string, Member>, Map<string, Member>];
  const altered = [
    ...[...olds].filter(([meaning]) => !news.has(meaning)),
    ...[...news].filter(([meaning]) => !olds.has(meaning)),
  ].map(([, member]) => member);
  const isOrdinary = (member: Member): boolean => isMethod(member) && !isSpecialName(member);
  return headOf(old) === headOf(instance) && altered.every(isOrdinary)
    ? new Set(altered.map(({ declaration }) => declaration.name))
    : undefined;
}
