// Finds a build configuration under which a conditional branch is compiled.
import { continuesConditional, type Directive, opensConditional } from '../../cpp/preprocess/directive.js';
import { PLATFORMS, type Profile } from '../../cpp/preprocess/profile.js';
import type { Place, Snapshot } from '../../repository/git/change.js';
import type { Project } from '../../repository/project/project.js';
import type { Side } from '../../repository/project/side.js';
import { remember, unique } from '../../support/collections.js';
import { wordsIn } from '../../support/text.js';
import { underOtherQt, withEachQtRelease } from './qt-versions.js';

const MOST_VARIED_MACROS = 5;
const MOST_TRIALS = 200;
const MOST_TRIALS_IN_ALL = 4000;
/** Branches for documentation tools and other languages are never compiled as C++. */
const NEVER_VARIED =
  /^(?:defined|__cplusplus|__OBJC__|__ASSEMBLER__|RC_INVOKED|Q_MOC_RUN|true|false|__has_\w+)$|DOXY|QDOC|SWIG|DOCUMENT|__INTELLISENSE__/;
const PLATFORM_MACRO =
  /^_*(?:WIN32|WIN64|MSC_VER|APPLE|ANDROID|linux|unix|GNUC)_*$|^Q_OS_(?:WIN\w*|MAC|MACOS|OSX|DARWIN|ANDROID|LINUX|UNIX)$/;

export interface Spot extends Place {
  /** The changed files that it matters for. */
  changed: string[];
  snapshot: Snapshot;
  /** The conditionals around it, with their earlier branches. */
  conditions: Directive[];
}

/** One place for each conditional branch that holds one of the ranges. */
export function spotsIn(side: Side, path: string, ranges: readonly (readonly [number, number])[]): Spot[] {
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
      spots.push({
        path,
        changed: [path],
        line: directive.line,
        snapshot: side.setup.snapshot,
        conditions: open.flat(),
      });
  });
  return spots;
}

export class ProfileSearch {
  private readonly sides = new Map<Profile, Map<Snapshot, Side>>();
  private readonly liveLines = new Map<Side, Map<string, Set<number>>>();
  private readonly rivals = new WeakMap<Profile, Profile | undefined>();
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

  /** Where the version of Qt is open, a branch counts only if every version takes it. */
  takes(profile: Profile, spot: Spot): boolean {
    const testsQt = spot.conditions.some(({ operand }) => operand.includes('QT_VERSION'));
    const rival = testsQt ? remember(this.rivals, profile, () => underOtherQt(profile)) : undefined;
    return this.isLive(profile, spot) && (!rival || this.isLive(rival, spot));
  }

  private isLive(profile: Profile, { path, line, snapshot, conditions }: Spot): boolean {
    const side = this.sideOf(profile, snapshot);
    // Running the file means running all that it includes.
    const regardless = side.environment.takesRegardless(path, conditions);
    if (regardless !== undefined) return regardless;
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

  /** Another platform or release of Qt first, and then the fewest macros held at other values. */
  *variationsOf(start: Profile, { conditions }: Spot): Generator<Profile> {
    const platforms = [
      start,
      ...PLATFORMS.filter((platform) => platform !== start.platform).map((platform) => ({ ...start, platform })),
    ];
    const text = conditions
      .map(({ operand }) => operand)
      .reverse()
      .join(' ');
    yield* platforms.slice(1);
    if (start.qt.length && text.includes('QT_VERSION')) yield* platforms.flatMap(withEachQtRelease);
    const mentioned = unique(wordsIn(text)).filter(
      (name) =>
        !NEVER_VARIED.test(name) &&
        !(start.qt.length && name.startsWith('QT_VERSION')) &&
        !(name in start.pinned) &&
        !(name in start.defines),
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
