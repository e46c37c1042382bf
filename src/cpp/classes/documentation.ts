// What a declaration's comments say of it. Summaries hold no comments, so this reads the file's text.
import { containsWord } from '../../support/text.js';
import type { Codebase } from '../names/codebase.js';
import type { Span } from '../syntax/summary.js';
import type { Method } from '../types/class-instance.js';
import { type Definitions, lastLineOf } from './definitions.js';

interface Parts {
  codebase: Codebase;
  definitions: Definitions;
}

interface Documented {
  path: string;
  declaration: Span;
}

const MOST_LINES = 60;
const LINE_COMMENT = /^\s*\/\//;

/** The comment that ends on the line above the declaration. Empty where there is none. */
export function commentOn(codebase: Codebase, { path, declaration }: Documented): string {
  const end = Math.max(0, declaration.firstLine - 1);
  const above = codebase.linesOf(path).slice(Math.max(0, end - MOST_LINES), end);
  const start = /\*\/\s*$/.test(above.at(-1) ?? '')
    ? above.findLastIndex((line) => line.includes('/*'))
    : above.findLastIndex((line) => !LINE_COMMENT.test(line)) + 1;
  const comment = above.slice(Math.max(0, start)).join('\n');
  // One that follows code on its line is about that code.
  return /^\s*\/[/*]/.test(comment) ? comment : '';
}

/** Whether a comment on the function, or in its definition, has the word. */
export function commentsSpeakOf({ codebase, definitions }: Parts, method: Method, word: string): boolean {
  const definition = definitions.ofMethod(method);
  const code =
    definition &&
    codebase.linesOf(definition.path).slice(definition.declaration.firstLine - 1, lastLineOf(definition.declaration));
  const within = code?.join('\n').match(/\/\/.*|\/\*[^]*?\*\//g) ?? [];
  const above = commentOn(codebase, { path: method.owner.path, declaration: method.declaration });
  return [above, ...within].some((comment) => containsWord(comment, word));
}

export function isCalledDeprecated(codebase: Codebase, documented: Documented): boolean {
  return /[@\\]deprecated\b|\b(?:is|are) deprecated\b|^\W*deprecated\b/im.test(commentOn(codebase, documented));
}

/** By Doxygen's `\internal`, or by standing between its `\cond` and `\endcond`. */
export function isKeptOutOfManual(codebase: Codebase, documented: Documented): boolean {
  const above = codebase.linesOf(documented.path).slice(0, documented.declaration.firstLine - 1);
  const count = (command: RegExp): number => above.filter((line) => command.test(line)).length;
  return count(/[@\\]cond\b/) > count(/[@\\]endcond\b/) || /[@\\]internal\b/.test(commentOn(codebase, documented));
}

/** Some projects leave a blank line below it. */
export function hasDocComment(codebase: Codebase, { path, declaration }: Documented): boolean {
  const isSpaced = !codebase.linesOf(path)[declaration.firstLine - 2]?.trim();
  const comment = commentOn(codebase, {
    path,
    declaration: { ...declaration, firstLine: declaration.firstLine - +isSpaced },
  });
  return /^\s*\/(?:\*[*!]|\/[/!])/m.test(comment);
}
