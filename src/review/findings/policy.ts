import type { Config, Severity } from '../../config/config.js';
import { Role } from '../../cpp/lexical/facts.js';
import type { Place } from '../../repository/git/change.js';
import type { Side } from '../../repository/project/side.js';
import { remember } from '../../support/collections.js';
import type { Found, Target } from '../compare/inspection.js';

const KEYWORD = 'heirlint-ignore';
const SUPPRESSION = /(?:\/\/|\/\*|^\s*\*).*?\bheirlint-ignore(-file)?(?![\w-])([^:]*)/;
const ABOVE_DECLARATION = /^\s*(?:\/\/|\/\*|\*|template\s*<|\[\[)/;
const MOST_LINES_ABOVE = 20;

function wildcard(pattern: string): RegExp {
  return new RegExp(
    `^${pattern
      .replace(/^::/, '')
      .replace(/[^\w*]/g, '\\$&')
      .replace(/\*+/g, '.*')}$`,
  );
}

/** Without a rule's name, a suppression silences every rule. */
function silences(line: string | undefined, rule: string, wholeFile: boolean): boolean {
  const [, file, list] = (line?.includes(KEYWORD) && SUPPRESSION.exec(line)) || [];
  if (list === undefined || !!file !== wholeFile) return false;
  const rules: string[] = list.match(/[a-z]+(?:-[a-z]+)+/g) ?? [];
  return !/\w/.test(list) || rules.includes(rule);
}

/** What the config file and suppression comments let through, and how loudly. */
export class Policy {
  private readonly lines = new Map<string, readonly string[]>();

  private constructor(
    private readonly config: Config,
    private readonly side: Side,
    readonly isIgnored: (path: string) => boolean,
    private readonly isDisregarded: (path: string, line: number) => boolean = () => false,
  ) {}

  static async of(config: Config, side: Side): Promise<Policy> {
    if (!config.ignore.length) return new Policy(config, side, () => false);
    const { default: picomatch } = await import('picomatch');
    return new Policy(config, side, picomatch(config.ignore, { dot: true, nonegate: true }));
  }

  /** The same policy, blind to the suppression comments on some lines. */
  disregarding(isDisregarded: (path: string, line: number) => boolean): Policy {
    return new Policy(this.config, this.side, this.isIgnored, isDisregarded);
  }

  severityOf(rule: string, severity: Severity): Severity {
    const configured = this.config.rules[rule]?.severity;
    return severity === 'note' || !configured || configured === 'off' ? severity : configured;
  }

  allowsClass(rule: string, { name, path, line }: Pick<Target, 'name' | 'path' | 'line'>): boolean {
    const patterns = this.config.rules[rule]?.ignoreClasses ?? [];
    const isListed = patterns.some(
      (pattern) =>
        wildcard(pattern).test(name) || (!pattern.includes('::') && wildcard(pattern).test(name.split('::').at(-1)!)),
    );
    return !isListed && this.allowsPlace(rule, { path, line });
  }

  /** At the harmed class, and at its own declarations that are involved. */
  allows({ rule: { id }, target, fault }: Found): boolean {
    const ignored = this.config.rules[id]?.ignoreMembers.map(wildcard) ?? [];
    if (fault.members.length && fault.members.every((member) => ignored.some((pattern) => pattern.test(member))))
      return false;
    const declarations = fault.candidateCauses.flatMap((each) =>
      'owner' in each ? { path: each.owner.path, line: each.declaration.line } : 'path' in each ? each : [],
    );
    const blamed = fault.blames
      ? [{ name: fault.blames.name, path: fault.blames.path, line: fault.blames.declaration.line }]
      : [];
    return (
      [target, ...blamed].every((each) => this.allowsClass(id, each)) &&
      !declarations.some((place) => this.isSuppressedAt(id, place))
    );
  }

  allowsPlace(rule: string, place: Place): boolean {
    return (
      !this.isIgnored(place.path) &&
      !this.isSuppressedAt(rule, place) &&
      !this.linesOf(place.path).some((line) => silences(line, rule, true))
    );
  }

  private isSuppressedAt(rule: string, { path, line }: Place): boolean {
    const lines = this.linesOf(path);
    if (silences(lines[line - 1], rule, false)) return true;
    for (
      let above = line - 2;
      above >= line - MOST_LINES_ABOVE && ABOVE_DECLARATION.test(lines[above] ?? '');
      above--
    ) {
      if (silences(lines[above], rule, false)) return true;
    }
    return false;
  }

  /** None, for a file without suppressions. */
  private linesOf(path: string): readonly string[] {
    return remember(this.lines, path, () =>
      (this.side.filesWith(Role.suppresses, '').includes(path) ? this.side.linesOf(path) : []).map((line, i) =>
        line.includes(KEYWORD) && this.isDisregarded(path, i + 1) ? line.replaceAll(KEYWORD, '') : line,
      ),
    );
  }
}
