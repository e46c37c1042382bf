import type { Model } from '../cpp/model.js';
import type { ClassInstance } from '../cpp/types/class-instance.js';
import { unique } from '../support/collections.js';
import type { ReviewResult } from './contract/result.js';
import { viewOf } from './findings/views.js';

const MOST_PICTURED_CLASSES = 60;

/** The harmed and changed classes, with their bases. */
export function pictureOf(
  model: Model,
  changed: readonly ClassInstance[],
  harmed: ReadonlySet<ClassInstance>,
): ReviewResult['hierarchy'] {
  const withBases = (instance: ClassInstance): ClassInstance[] =>
    model.failures.attempt(instance.path, () => model.hierarchy.withBases(instance), instance.name) ?? [instance];
  const seeds = unique([...harmed, ...changed]).slice(0, MOST_PICTURED_CLASSES);
  const classes = unique([...seeds, ...seeds.flatMap(withBases).map((each) => each.pattern())]).filter(
    ({ isBuiltIn }) => !isBuiltIn,
  );
  return classes.slice(0, MOST_PICTURED_CLASSES).map((each) => ({
    ...viewOf(model, each),
    state: harmed.has(each) ? 'harmed' : changed.includes(each) ? 'changed' : 'unchanged',
  }));
}
