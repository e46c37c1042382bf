// A scan has one finding for each class and rule. People read it by cause.
import type { Finding } from '../review/contract/result.js';
import { compareText, groupBy } from '../support/collections.js';
import { counted } from '../support/prose.js';

export const SEVERITIES = ['error', 'warning', 'note'] as const;

/** The finding to show in full, and the others that its cause brings. */
export interface Cause {
  finding: Finding;
  others: Finding[];
}

export const oneByOne = (findings: readonly Finding[]): Cause[] => findings.map((finding) => ({ finding, others: [] }));

/** The loudest first, and among those the ones that harm the most classes. Notes are left out unless asked for. */
export function byCause(findings: readonly Finding[], withNotes: boolean): Cause[] {
  const shown = findings.filter(({ severity }) => withNotes || severity !== 'note');
  const groups = groupBy(shown, (each) =>
    each.cause ? `${each.rule} ${each.severity === 'note'} ${each.cause}` : each,
  );
  const rank = ({ finding }: Cause): number => SEVERITIES.indexOf(finding.severity);
  return [...groups.values()]
    .map(([finding, ...others]) => ({ finding: finding!, others }))
    .sort((a, b) => rank(a) - rank(b) || b.others.length - a.others.length);
}

export function foldedNotes(findings: readonly Finding[]): string | undefined {
  const count = findings.filter(({ severity }) => severity === 'note').length;
  return count
    ? `${counted(count, 'note is', 'notes are')} not shown; \`--verbose\` shows ${count > 1 ? 'them' : 'it'}.`
    : undefined;
}

/** A row of headings, and for each rule its counts, the worst rule first. Empty without findings. */
export function tableByRule(findings: readonly Finding[]): string[][] {
  const rows = [...groupBy(findings, ({ rule }) => rule)].map(([rule, own]) => ({
    rule,
    counts: SEVERITIES.map((severity) => own.filter((each) => each.severity === severity).length),
  }));
  rows.sort((a, b) => b.counts.map((count, i) => count - a.counts[i]!).find(Boolean) ?? compareText(a.rule, b.rule));
  const headings = ['Rule', 'Errors', 'Warnings', 'Notes'];
  return rows.length ? [headings, ...rows.map(({ rule, counts }) => [rule, ...counts.map(String)])] : [];
}
