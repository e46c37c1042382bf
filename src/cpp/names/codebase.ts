import type { Mention, Role } from '../lexical/facts.js';
import type { FileSummary } from '../syntax/summary.js';

/** One side's files under one profile, as the model asks for them. Lists of paths are sorted, and may hold too many. */
export interface Codebase {
  /** Empty for a file that had to be skipped. */
  summaryOf(path: string): FileSummary;
  textOf(path: string): string | undefined;
  /** None for a file without text, such as a built-in table's. */
  linesOf(path: string): readonly string[];
  filesWith(role: Role, name: string): readonly string[];
  filesMentioning(word: string, how?: Mention): readonly string[];
  mayMention(path: string, word: string, how?: Mention): boolean;
  /** Whether a template, or a member alias of one, may derive from or stand for one of its arguments. */
  isMixin(name: string, isMember: boolean): boolean;
  /** Grows with the work of parsing the file. */
  weightOf(path: string): number;
  /** Whether `from` includes `path`, directly or not. */
  sees(from: string, path: string): boolean;
  /** Also where an include that was not found may lead there. Only its `false` proves that a type is incomplete. */
  maySee(from: string, path: string): boolean;
  /** Whether it includes a header in that one's folder which is not found, and which the build may generate. */
  maySeeThroughMissingFile(from: string, path: string): boolean;
  /** Whether the file itself includes, in quotes, one that is not found. */
  includesMissingFile(path: string): boolean;
  /** Whether the file is a submodule's, a dependency's or a built-in table's, and so not the author's to change. */
  isOutside(path: string): boolean;
  /** The file of a built-in table that declares the name. No search above gives such a file. */
  builtInFileOf(namespace: readonly string[], name: string): string | undefined;
  /** Whether the line lies in a conditional other than the include guard. */
  isConditional(path: string, line: number): boolean;
  /** A macro that nothing defines, and whose value decides whether the line is compiled. */
  unknownMacroAbove(path: string, line: number): string | undefined;
  /** Whether a conditional opens between the lines. */
  hasConditional(path: string, firstLine: number, lastLine: number): boolean;
  /** Whether any file lies in it. The path ends in a slash. */
  hasFolder(path: string): boolean;
  /** Whether the build files show that a source file is not compiled, or that a header is not installed. */
  isLeftOutOfBuild(path: string): boolean;
  includersOf(path: string): readonly string[];
}
