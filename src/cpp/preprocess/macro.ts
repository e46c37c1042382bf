import { type Token, tokenize } from './tokens.js';

export interface MacroShape {
  /** Undefined for an object-like macro. */
  parameters: string[] | undefined;
  variadic: boolean;
  body: Token[];
}

/** A definition, read only when it is first expanded: most never are. */
export class Macro {
  private parsed: MacroShape | undefined;

  /** `text` is all that follows the name. */
  constructor(
    readonly name: string,
    readonly text: string,
  ) {}

  get shape(): MacroShape {
    return (this.parsed ??= parseShape(this.text));
  }
}

function parseShape(text: string): MacroShape {
  const close = text.startsWith('(') ? text.indexOf(')') : -1;
  if (close < 0) return { parameters: undefined, variadic: false, body: tokenize(text) };
  const written = text
    .slice(1, close)
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean);
  return {
    parameters: written.map((name) => (name === '...' ? '__VA_ARGS__' : name.replace(/\s*\.\.\.$/, ''))),
    variadic: written.at(-1)?.endsWith('...') ?? false,
    body: tokenize(text.slice(close + 1)),
  };
}

/** From what follows `#define`. */
export function parseMacro(definition: string): Macro | undefined {
  const name = /^[A-Za-z_$][\w$]*/.exec(definition)?.[0];
  return name ? new Macro(name, definition.slice(name.length)) : undefined;
}

/** One definition a line, each without its `#define`. */
export function macroTable(definitions: string): Map<string, Macro> {
  const macros = definitions.split('\n').flatMap((line) => parseMacro(line.trim()) ?? []);
  return new Map(macros.map((macro) => [macro.name, macro]));
}
