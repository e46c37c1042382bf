import type { Config } from '../../config/config.js';
import type { Side } from '../../repository/project/side.js';
import { compareText, uniqueBy } from '../../support/collections.js';
import type { Anchor } from '../compare/edits.js';
import { type Judged, loudestFirst } from './grouping.js';
import type { Found, Inspector } from '../compare/inspection.js';
import type { Policy } from './policy.js';
import { worthOf } from '../compare/worth.js';
import type { Finding, Skipped } from '../contract/result.js';
import type { Rule } from '../contract/rule.js';

export function enabledRules(rules: readonly Rule[], config: Config): Rule[] {
  return rules.filter(({ id }) => config.rules[id]?.severity !== 'off');
}

/** Looks for the uses that a fault breaks, and settles its severity. */
export function judge(found: Found, anchor: Anchor, { model, purpose }: Inspector, policy: Policy): Judged {
  const uses = model.failures.attempt(found.target.path, () => found.fault.findUses?.(), found.target.name) ?? [];
  const { severity, quietBecause } = worthOf(found, uses, purpose === 'scan' ? model : undefined);
  return {
    ...found,
    anchor,
    uses,
    subclasses: [],
    severity: policy.severityOf(found.rule.id, severity),
    quietBecause,
  };
}

export function worstFirst(findings: readonly Finding[]): Finding[] {
  return findings.toSorted(
    (a, b) =>
      loudestFirst(a, b) ||
      compareText(a.path, b.path) ||
      a.line - b.line ||
      compareText(a.rule + a.class, b.rule + b.class),
  );
}

export function skippedOn(side: Side, byModel: readonly Skipped[]): Skipped[] {
  const all = [...[...side.problems].map(([path, reason]) => ({ path, reason })), ...byModel];
  return uniqueBy(all, ({ path, reason }) => `${path} ${reason}`).sort((a, b) => compareText(a.path, b.path));
}
