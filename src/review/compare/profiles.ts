// Build configurations under which the lines that a change edits are compiled.
import { continuesConditional, type Directive, opensConditional } from '../../cpp/preprocess/directive.js';
import { PLATFORMS, type Profile } from '../../cpp/preprocess/profile.js';
import type { Project } from '../../repository/project/project.js';
import type { Side } from '../../repository/project/side.js';
import type { Change, Place, Snapshot } from '../../repository/git/change.js';
import { remember, unique } from '../../support/collections.js';
import { isCppPath, isSourceFile } from '../../support/paths.js';
import { wordsIn } from '../../support/text.js';
import type { Skipped } from '../contract/result.js';

const MOST_EXTRA_PROFILES = 4;
const MOST_VARIED_MACROS = 5;
const MOST_TRIALS = 200;
const MOST_TRIALS_IN_ALL = 4000;
/** Branches for documentation tools and other languages are never compiled as C++. */
const NEVER_VARIED =
  /^(?:defined|__cplusplus|__OBJC__|__ASSEMBLER__|RC_INVOKED|Q_MOC_RUN|true|false|__has_\w+)$|DOXY|QDOC|SWIG|DOCUMENT|__INTELLISENSE__/;
const PLATFORM_MACRO = /^_*(?:WIN32|WIN64|MSC_VER|APPLE|ANDROID|linux|unix|GNUC)_*$/;

export interface ExtraProfile {
  profile: Profile;
  /** The changed files that need it, by their paths on either side. */
  paths: ReadonlySet<string>;
}

interface Spot extends Place {
  /** The changed file: another one, where the spot is the line that includes it. */
  changed: string;
  snapshot: Snapshot;
  /** The conditionals around it, with their earlier branches. */
  conditions: Directive[];
}

/** One place for each conditional branch that holds one of the ranges. */
function spotsIn(side: Side, path: string, ranges: readonly (readonly [number, number])[]): Spot[] {
  const spots: Spot[] = [];
  const open: Directive[][] = [];
  const directives = (side.indexOf(path)?.directives ?? []).filter(
    (each) => opensConditional(each) || continuesConditional(each) || each.name === 'endif',
  );
  directives.forEach((directive, i) => {
    if (opensConditional(directive)) open.push([directive]);
    else if (directive.name === 'endif') open.pop();
    else open.at(-1)?.push(directive);
    const end = directives[i + 1]?.line ?? Infinity;
    const isEdited = ranges.some(
      ([start, count]) => count > 0 && start < end && start + count > directive.line + 1 && end > directive.line + 1,
    );
    if (open.length && isEdited)
      spots.push({ path, changed: path, line: directive.line, snapshot: side.setup.snapshot, conditions: open.flat() });
  });
  return spots;
}

class ProfileSearch {
  private readonly sides = new Map<Profile, Map<Snapshot, Side>>();
  private readonly liveLines = new Map<Side, Map<string, Set<number>>>();

  private trials = 0;

  constructor(private readonly project: Project) {}

  get isSpent(): boolean {
    return this.trials >= MOST_TRIALS_IN_ALL;
  }

  sideOf(profile: Profile, snapshot: Snapshot): Side {
    return remember(
      remember(this.sides, profile, () => new Map<Snapshot, Side>()),
      snapshot,
      () => this.project.side(snapshot, profile),
    );
  }

  takes(profile: Profile, { path, line, snapshot }: Spot): boolean {
    const side = this.sideOf(profile, snapshot);
    return remember(
      remember(this.liveLines, side, () => new Map<string, Set<number>>()),
      path,
      () => {
        const live = new Set<number>();
        side.environment.run(path, undefined, (directive, isLive) => isLive && live.add(directive.line));
        return live;
      },
    ).has(line);
  }

  /** Another platform first, and then the fewest macros held at other values. */
  *variationsOf(start: Profile, { conditions }: Spot): Generator<Profile> {
    const platforms = [
      start,
      ...PLATFORMS.filter((platform) => platform !== start.platform).map((platform) => ({ ...start, platform })),
    ];
    yield* platforms.slice(1);
    const text = conditions
      .map(({ operand }) => operand)
      .reverse()
      .join(' ');
    const mentioned = unique(wordsIn(text)).filter(
      (name) => !NEVER_VARIED.test(name) && !(name in start.pinned) && !(name in start.defines),
    );
    const names = mentioned.filter((name) => !PLATFORM_MACRO.test(name)).slice(0, MOST_VARIED_MACROS);
    const numbers = (text.match(/\b(?:0x[\da-f]+|\d+)/gi) ?? [])
      .slice(0, 2)
      .flatMap((number) => [Number(number), Number(number) + 1]);
    const values = unique(['1', null, ...numbers.map(String), ...(text.includes('==') ? names.slice(0, 3) : [])]);
    let level: Profile['pinned'][] = [{}];
    for (let count = 0; count < names.length && level.length < MOST_TRIALS; count++) {
      level = level.flatMap((pinned) =>
        names
          .slice(names.findLastIndex((name) => name in pinned) + 1)
          .flatMap((name) => values.filter((value) => value !== name).map((value) => ({ ...pinned, [name]: value }))),
      );
      for (const base of names.length < mentioned.length ? platforms : [start])
        for (const pinned of level) yield { ...base, pinned: { ...base.pinned, ...pinned } };
    }
  }

  /** A variation that takes the spot, and still takes those that the profile was chosen for. */
  extend(start: Profile, spots: readonly Spot[]): Profile | undefined {
    let trials = 0;
    for (const profile of this.variationsOf(start, spots.at(-1)!)) {
      const fits = spots.toReversed().every((spot) => this.takes(profile, spot));
      if (fits) return profile;
      for (const side of this.sides.get(profile)?.values() ?? []) this.liveLines.delete(side);
      this.sides.delete(profile);
      if (++trials >= MOST_TRIALS || ++this.trials >= MOST_TRIALS_IN_ALL) break;
    }
    return undefined;
  }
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
    spots.push({ ...around[0]!, changed: path });
  }
  return spots.slice(0, 1);
}

/** The profiles beyond the usual one that a change needs, and the branches that none of them takes. */
export function extraProfiles(
  project: Project,
  change: Change,
  usual: Profile,
): { profiles: ExtraProfile[]; skipped: Skipped[] } {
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
        reason: `some of its changed branches need more than ${MOST_EXTRA_PROFILES} further build configurations`,
      });
  }
  return {
    profiles: chosen.map(({ profile, spots: taken }) => ({
      profile,
      paths: new Set(taken.map(({ changed }) => changed)),
    })),
    skipped,
  };
}

function widen(search: ProfileSearch, chosen: { profile: Profile; spots: Spot[] }, spot: Spot): boolean {
  const wider = search.extend(chosen.profile, [...chosen.spots, spot]);
  if (wider) Object.assign(chosen, { profile: wider, spots: [...chosen.spots, spot] });
  return !!wider;
}
