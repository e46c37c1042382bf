import { append } from '../../support/collections.js';
import { LIMITS } from '../../support/limits.js';
import { evaluateCondition, isDefined } from './condition.js';
import {
  continuesConditional,
  type Directive,
  isComputed,
  macroNameOf,
  opensConditional,
  type Outcomes,
} from './directive.js';
import { Expansion } from './expander.js';
import type { Macro } from './macro.js';
import { tokenize } from './tokens.js';

export interface Header {
  path: string;
  directives: readonly Directive[];
  guarded: boolean;
  /** What `resolve` gives for each `#include` that spells its file, or null. A large unit runs thousands of them. */
  readonly targets?: readonly (Header | null | undefined)[];
  /** The file of the repository that `"name"` or `<name>` means here. */
  resolve(header: string): Header | undefined;
}

export interface BuildSettings {
  predefined: ReadonlyMap<string, Macro>;
  pinned: ReadonlySet<string>;
}

/** A header without a guard is read again, until it has changed no macro this often. */
const MOST_IDLE_READINGS = 3;
/** Headers that define macros and headers that undefine them come in pairs, hundreds of times in one file. */
const MOST_DIRECTIVES_READ_AGAIN = 300_000;

/** A library that loops by including itself through a macro, as Boost's does, declares nothing more by going on. */
const MOST_COMPUTED_REREADINGS = 40;

function withOutcome(known: Outcomes | undefined, reads: [string, Macro | undefined][], holds: boolean): Outcomes {
  const [first, ...rest] = reads;
  if (!first) return holds;
  const node = typeof known === 'object' ? known : { name: first[0], next: new Map() };
  node.next.set(first[1], withOutcome(node.next.get(first[1]), rest, holds));
  return node;
}

/** The conditionals that are open in one file. */
export class Branches {
  private readonly open: ('taking' | 'waiting' | 'done')[] = [];
  isLive = true;

  /** Whether the directive was a conditional's. */
  step(directive: Directive, preprocessor: Preprocessor): boolean {
    const { open } = this;
    if (opensConditional(directive))
      open.push(!this.isLive ? 'done' : preprocessor.holds(directive) ? 'taking' : 'waiting');
    else if (directive.name === 'endif') open.pop();
    else if (!continuesConditional(directive)) return false;
    else if (open.length)
      open.push(open.pop() !== 'waiting' ? 'done' : preprocessor.holds(directive) ? 'taking' : 'waiting');
    this.isLive = open.length === 0 || open[open.length - 1] === 'taking';
    return true;
  }
}

/** The macros and the included files of one translation unit, as its directives run. */
export class Preprocessor {
  readonly macros: Map<string, Macro>;
  /** The files that were entered, each with how often it may still be read in vain. */
  readonly included = new Map<string, number>();
  onChange: ((name: string, macro: Macro | undefined) => void) | undefined;
  private readonly pushed = new Map<string, (Macro | undefined)[]>();
  /** Set once `enter` has left it with an includer's macros. */
  isEntered = false;
  private goal: { header: Header; isReached: boolean } | undefined;
  private depth = 0;
  private changes = 0;
  private directivesReadAgain = 0;
  private computedRereadings = 0;

  constructor(
    private readonly settings: BuildSettings,
    private current: Header,
  ) {
    this.macros = new Map(settings.predefined);
    this.included.set(current.path, 0);
  }

  readonly find = (name: string): Macro | undefined => this.macros.get(name);

  /** Runs the current file's directives, telling `after` of each and whether the code below it is compiled. */
  run(after?: (directive: Directive, isLive: boolean) => void): this {
    const branches = new Branches();
    const { directives, targets } = this.current;
    for (let i = 0; i < directives.length; i++) {
      const directive = directives[i]!;
      const header = targets?.[i];
      if (header === undefined) {
        if (!branches.step(directive, this) && branches.isLive) this.apply(directive);
      } else if (header && branches.isLive) this.include(header);
      if (this.goal?.isReached) break;
      after?.(directive, branches.isLive);
    }
    return this;
  }

  /** Runs up to where the header is first included, and makes that the current file. False if it never is. */
  enter(header: Header): boolean {
    const goal = (this.goal = { header, isReached: false });
    this.run();
    this.goal = undefined;
    this.current = header;
    this.included.set(header.path, 0);
    return (this.isEntered = goal.isReached);
  }

  apply(directive: Directive): void {
    if (directive.macro) this.set(directive.macro.name, directive.macro);
    else if (directive.name === 'undef') this.set(macroNameOf(directive), undefined);
    else if (directive.name === 'include') this.include(this.resolve(directive), isComputed(directive));
    else if (directive.name === 'pragma' && directive.operand.includes('_macro')) {
      const [, verb, name = ''] = /^(push|pop)_macro\s*\(\s*"(\w+)"/.exec(directive.operand) ?? [];
      if (verb === 'push') append(this.pushed, name, this.find(name));
      else if (this.pushed.get(name)?.length) this.set(name, this.pushed.get(name)!.pop());
    }
  }

  resolve(directive: Directive): Header | undefined {
    const { operand } = directive;
    if (!isComputed(directive)) return this.current.resolve(operand);
    return this.current.resolve(
      new Expansion(this.find)
        .all(tokenize(operand))
        .map((token) => token.text)
        .join(''),
    );
  }

  include(header: Header | undefined, isNamedByMacro = false): void {
    if (!header || this.depth >= LIMITS.includeDepth) return;
    if (header === this.goal?.header) return void (this.goal.isReached = true);
    const left = this.included.get(header.path);
    if (left === 0 || (left && (this.directivesReadAgain += header.directives.length + 1) > MOST_DIRECTIVES_READ_AGAIN))
      return;
    if (left && isNamedByMacro && ++this.computedRereadings > MOST_COMPUTED_REREADINGS) return;
    const { current: includer, changes } = this;
    this.included.set(header.path, 0);
    this.current = header;
    this.depth++;
    this.run();
    this.depth--;
    this.current = includer;
    if (!header.guarded)
      this.included.set(header.path, (left ?? MOST_IDLE_READINGS) - Number(changes === this.changes));
  }

  holds(directive: Directive): boolean {
    const { name, operand } = directive;
    if (name === 'else') return true;
    let known = directive.memo;
    while (typeof known === 'object') known = known.next.get(this.macros.get(known.name));
    if (known !== undefined) return known;
    const reads = new Map<string, Macro | undefined>();
    let dependsOnFiles = false;
    const context = {
      find: (read: string): Macro | undefined => reads.set(read, this.find(read)).get(read),
      hasInclude: (header: string): boolean => {
        dependsOnFiles = true;
        return /^<[a-z_]+>$/.test(header) || this.current.resolve(header) !== undefined;
      },
    };
    const holds = name.endsWith('def')
      ? isDefined(macroNameOf(directive), context) !== name.endsWith('ndef')
      : evaluateCondition(operand, context);
    if (!dependsOnFiles) directive.memo = withOutcome(directive.memo, [...reads], holds);
    return holds;
  }

  private set(name: string, macro: Macro | undefined): void {
    if (this.settings.pinned.size && this.settings.pinned.has(name)) return;
    if (macro) this.macros.set(name, macro);
    else this.macros.delete(name);
    this.changes++;
    this.onChange?.(name, macro);
  }
}
