import type { Pins } from '../git/trees.js';
import type { Wanted } from './resolve.js';

export interface Submodule {
  /** Undefined where the change adds it. */
  basePath: string | undefined;
  path: string;
  before: string;
  after: string;
}

/** The submodules that are there once the change is merged. `movedTo` gives the head's path for one of the base's. */
export function submodulesOf(
  { base, mergeBase, head }: Pins,
  movedTo: (basePath: string) => string | undefined = () => undefined,
): Submodule[] {
  const kept = [...base].flatMap(([basePath, before]): Submodule[] => {
    const path = head.has(basePath) ? basePath : (movedTo(basePath) ?? basePath);
    const [origin, proposed] = [mergeBase.get(basePath), head.get(path)];
    if (origin && !proposed) return [];
    return [{ basePath, path, before, after: proposed && proposed !== origin ? proposed : before }];
  });
  const added = [...head].filter(([path]) => !mergeBase.has(path) && !kept.some((each) => each.path === path));
  return [...kept, ...added.map(([path, pin]) => ({ basePath: undefined, path, before: pin, after: pin }))];
}

/** `parent` is the source that has the submodule, unless that is the repository under review. */
export function wantSubmodule({ path, before, after }: Submodule, address: string, parent: Wanted | undefined): Wanted {
  const name = parent ? `${parent.name}/${path}` : path;
  const pin = parent ? parent.pin : { name, path, line: 1 };
  return { kind: 'submodule', name, address, prefix: `${parent?.prefix ?? ''}${path}/`, before, after, pin };
}
