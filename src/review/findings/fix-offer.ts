import type { Side } from '../../repository/project/side.js';
import { uniqueBy } from '../../support/collections.js';
import type { FixEdit } from '../contract/result.js';
import type { Explanation } from '../contract/rule.js';
import { noUsingBecause } from '../contract/wording.js';
import { type Trial, obstacleTo } from './fix-trial.js';
import { editsFor } from './fixes.js';
import type { Group, Judged } from './grouping.js';

/** A fix that edits more classes than this is too much to take in at a glance. */
const MOST_FIXED_FAULTS = 12;

export interface Offer {
  fix?: FixEdit[];
  advice: string;
}

/** A fix replaces git's lines, and to git a file whose lines end in a carriage return alone is one line. */
function canGitTake(edits: readonly FixEdit[], side: Side): boolean {
  return !edits.some(({ path }) => side.isOneLineToGit(path));
}

/** The fix of a comment where it passes its trial, and advice that recommends nothing untried. */
export function offerFor({ leading, absorbed }: Group, explain: (fault: Judged) => Explanation, trial: Trial): Offer {
  const first = leading[0]!;
  const { advice, adviceWithoutFix, fix: proposed } = explain(first);
  const untried = { advice: adviceWithoutFix ?? advice };
  const faults = uniqueBy(
    [...leading, ...absorbed].filter(({ severity }) => severity !== 'note'),
    ({ fault, site, rule }) => `${rule.id} ${site.type.key} ${fault.key}`,
  );
  // A trial reads files again, which the hundreds of notes in a scan are not worth.
  if (!proposed || !faults.length) return proposed ? untried : { advice };

  const repairs = faults.length <= MOST_FIXED_FAULTS ? faults.map((each) => explain(each).fix) : [undefined];
  const whole = repairs.includes(undefined)
    ? undefined
    : editsFor(
        repairs.flatMap((each) => each!),
        trial.side.linesOf,
      );
  // With no fix for all of them, the advice still speaks of the first one's.
  const edits = whole ?? (adviceWithoutFix ? editsFor(proposed, trial.side.linesOf) : undefined);
  if (!edits) return untried;
  const caveats: string[] = [];
  const obstacle = obstacleTo(edits, whole ? faults : [first], trial, (sentence) => caveats.push(sentence));
  const tried = { advice: [advice, ...caveats.slice(0, 1)].join(advice.endsWith('.') ? ' ' : '. ') };
  if (!obstacle) return whole && canGitTake(whole, trial.side) ? { fix: whole, ...tried } : tried;
  const isUsing = proposed.every(
    (each) => each.kind === 'declare' && each.declarations.every((text) => text.startsWith('using ')),
  );
  const reason = isUsing ? noUsingBecause(obstacle) : `No fix is offered: ${obstacle}.`;
  return { advice: `${reason} ${untried.advice}` };
}
