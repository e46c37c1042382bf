// The build configurations, beyond the usual one, under which a change is reviewed.
import type { Profile } from '../../cpp/preprocess/profile.js';
import type { Change } from '../../repository/git/change.js';
import type { Project } from '../../repository/project/project.js';
import type { Side } from '../../repository/project/side.js';
import { unique } from '../../support/collections.js';
import { isCppPath, isSourceFile } from '../../support/paths.js';
import type { Skipped } from '../contract/result.js';
import { ProfileSearch, type Spot, spotsIn } from './profile-search.js';

const MOST_EXTRA_PROFILES = 4;

export interface ExtraProfile {
  profile: Profile;
  /** The changed files that need it, by their paths on either side. */
  paths: ReadonlySet<string>;
  /** Where the branches lie that it was chosen for. */
  branchPaths: string[];
}

export interface ExtraProfiles {
  profiles: ExtraProfile[];
  skipped: Skipped[];
}

/** A header that is only ever included inside a branch, such as one platform's, belongs to that branch. */
function inclusionSpots(search: ProfileSearch, usual: Profile, side: Side, path: string): Spot[] {
  const includers = isSourceFile(path) ? [] : side.includersOf(path).filter((includer) => !isSourceFile(includer));
  const spots: Spot[] = [];
  for (const includer of includers) {
    const around = spotsIn(
      side,
      includer,
      side.includes.inclusionLines(includer, path).map((line) => [line, 1]),
    );
    if (!around.length || around.some((spot) => search.takes(usual, spot))) return [];
    spots.push({ ...around[0]!, changed: [path] });
  }
  return spots.slice(0, 1);
}

/** The profiles beyond the usual one that a change needs, and the branches that none of them takes. */
export function extraProfiles(project: Project, change: Change, usual: Profile): ExtraProfiles {
  const search = new ProfileSearch(project);
  const [before, after] = [search.sideOf(usual, change.before), search.sideOf(usual, change.after)];
  const spots = change.files
    .filter(({ beforePath, afterPath }) => isCppPath(afterPath ?? beforePath!))
    .flatMap(({ beforePath = '', afterPath = '', edits }) => [
      ...spotsIn(
        after,
        afterPath,
        edits.map(({ afterStart, afterCount }) => [afterStart, afterCount]),
      ),
      ...(afterPath
        ? [
            ...spotsIn(
              before,
              beforePath,
              edits.map(({ beforeStart, beforeCount }) => [beforeStart, beforeCount]),
            ),
            ...inclusionSpots(search, usual, after, afterPath),
          ]
        : []),
    ]);
  return profilesTaking(spots, search, usual, 'its changed branches');
}

/** The fewest further profiles that take the spots. `what` names those, for where there are too many. */
export function profilesTaking(
  spots: readonly Spot[],
  search: ProfileSearch,
  usual: Profile,
  what: string,
): ExtraProfiles {
  const chosen: { profile: Profile; spots: Spot[] }[] = [];
  const skipped: Skipped[] = [];
  for (const spot of spots.filter((each) => !search.takes(usual, each))) {
    if (skipped.at(-1)?.path === spot.path) continue;
    const taker = chosen.find(({ profile }) => search.takes(profile, spot));
    if (taker) {
      taker.spots.push(spot);
      continue;
    }
    // No configuration takes `#if 0`, and nothing is lost by that.
    const alone = search.extend(usual, [spot]);
    if (!alone && !search.isSpent) continue;
    if (alone && chosen.length < MOST_EXTRA_PROFILES) chosen.push({ profile: alone, spots: [spot] });
    else if (!chosen.some((each) => widen(search, each, spot)))
      skipped.push({
        path: spot.path,
        reason: `some of ${what} need more than ${MOST_EXTRA_PROFILES} further build configurations`,
      });
  }
  return {
    profiles: chosen.map(({ profile, spots: taken }) => ({
      profile,
      paths: new Set(taken.flatMap(({ changed }) => changed)),
      branchPaths: unique(taken.map(({ path }) => path)),
    })),
    skipped,
  };
}

function widen(search: ProfileSearch, chosen: { profile: Profile; spots: Spot[] }, spot: Spot): boolean {
  const wider = search.extend(chosen.profile, [...chosen.spots, spot]);
  if (wider) Object.assign(chosen, { profile: wider, spots: [...chosen.spots, spot] });
  return !!wider;
}
