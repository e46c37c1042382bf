// Phrases that the rules' messages share.
import type { Use } from '../../cpp/code/use-search.js';
import type { ClassInstance, Member } from '../../cpp/types/class-instance.js';
import { describeMember } from '../../cpp/types/spelling.js';
import { baseName } from '../../support/paths.js';
import { quoted } from '../../support/prose.js';
import type { Related } from './result.js';

export function named(member: Member, ...neighbours: ClassInstance[]): string {
  return quoted(describeMember(member, ...neighbours));
}

export function at({ path, line }: { path: string; line: number }): string {
  return quoted(`${baseName(path)}:${line}`);
}

/** A link to the member, unless it is the standard library's. */
export function declarationOf(member: Member, remark = ''): Related[] {
  const { owner, declaration } = member;
  return owner.isBuiltIn
    ? []
    : [
        {
          path: owner.path,
          line: declaration.line,
          message: `${named(member)}${remark && ` ${remark}`}`,
          role: 'declaration',
        },
      ];
}

/** The uses are listed beside the explanation; where there are none, this sentence says what is at stake. */
export function unlessUsed(uses: readonly Use[], sentence: string): string {
  return uses.length ? '' : sentence;
}

export function noUsingBecause(obstacle: string): string {
  return `A using-declaration is no safe fix here: ${obstacle}.`;
}
