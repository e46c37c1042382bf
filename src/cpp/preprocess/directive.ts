import { type Macro, parseMacro } from './macro.js';

/** A decision tree: the result, or the next macro that the condition reads and what follows from each meaning. */
export type Outcomes = boolean | { name: string; next: Map<Macro | undefined, Outcomes> };

export interface Directive {
  line: number;
  /** `define`, `ifdef` and so on; empty for one that has no effect here. */
  name: string;
  operand: string;
  macro: Macro | undefined;
  /** For a condition: the results so far, by the macros that it read. */
  memo: Outcomes | undefined;
}

/** Gives each name as one shared string, which compares at once. */
const NAMES = new Map([
  ...[
    'define',
    'undef',
    'include',
    'pragma',
    'if',
    'ifdef',
    'ifndef',
    'elif',
    'elifdef',
    'elifndef',
    'else',
    'endif',
  ].map((name) => [name, name] as const),
  ['import', 'include'],
  ['include_next', 'include'],
]);

export function parseDirective(content: string, line: number): Directive {
  const written = /^[a-z_]*/.exec(content)![0];
  const name = NAMES.get(written) ?? '';
  const operand = content.slice(written.length).trim();
  return { line, name, operand, macro: name === 'define' ? parseMacro(operand) : undefined, memo: undefined };
}

export function opensConditional({ name }: Directive): boolean {
  return name === 'if' || name === 'ifdef' || name === 'ifndef';
}

export function continuesConditional({ name }: Directive): boolean {
  return name === 'else' || name === 'elif' || name === 'elifdef' || name === 'elifndef';
}

/** Whether a macro gives the name of the file that an `#include` reads. */
export function isComputed({ operand }: Directive): boolean {
  return operand[0] !== '"' && operand[0] !== '<';
}

/** The macro that a `#define`, `#undef` or `#ifdef` names. */
export function macroNameOf(directive: Directive): string {
  return directive.macro?.name ?? /^[\w$]*/.exec(directive.operand)![0];
}

export function hasIncludeGuard(directives: readonly Directive[]): boolean {
  const [first, second] = directives;
  return (
    !!first &&
    !!second?.macro &&
    opensConditional(first) &&
    first.operand.includes(second.macro.name) &&
    directives.at(-1)!.name === 'endif' &&
    second.macro.text.trim().length <= 1
  );
}

/** Whether a second inclusion of the file would do nothing. */
export function isGuarded(directives: readonly Directive[]): boolean {
  return hasIncludeGuard(directives) || directives.some(({ name, operand }) => name === 'pragma' && operand === 'once');
}
