import type { Use } from '../../cpp/code/index.js';
import type { Member } from '../../cpp/types/class-instance.js';
import type { Subject } from './rule.js';

/** The uses of a name through the class that its ambiguity harms, or with `hidden`, the loss of those members. */
export function harmedUses(
  { model, instance, change, isScan }: Subject,
  name: string,
  hidden?: readonly Member[],
): Use[] {
  return model.uses.harmed({ owner: instance, name, hidden, before: change?.former, isBrief: isScan });
}
