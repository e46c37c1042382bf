import { type Macro, parseMacro } from './macro.js';

export interface Directive {
  line: number;
  /** `define`, `ifdef` and so on; empty for one that has no effect here. */
  name: string;
  operand: string;
  macro: Macro | undefined;
  /** For a condition: its last result, which holds while the macros that it read are the same. */
  memo: { reads: [string, Macro | undefined][]; holds: boolean } | undefined;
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

/** The macro that a `#define`, `#undef` or `#ifdef` names. */
export function macroNameOf(directive: Directive): string {
  return directive.macro?.name ?? /^[\w$]*/.exec(directive.operand)![0];
}

/** Whether a second inclusion of the file would do nothing. */
export function isGuarded(directives: readonly Directive[]): boolean {
  const [first, second] = directives;
  if (
    first &&
    second?.macro &&
    opensConditional(first) &&
    first.operand.includes(second.macro.name) &&
    directives.at(-1)!.name === 'endif' &&
    second.macro.text.trim().length <= 1
  )
    return true;
  return directives.some(({ name, operand }) => name === 'pragma' && operand === 'once');
}
