// Everything that comes from a repository reaches Markdown through one of these functions, and so stays text.
import { mapSentence, printable } from './printable.js';

const ZERO_WIDTH_SPACE = '\u200b';

/** The App's markers are HTML comments, which it finds in a body's source, so even code must not hold one. */
export const COMMENT_START = '<!--';

const withoutMarkers = (text: string): string => text.replaceAll(COMMENT_START, `<!${ZERO_WIDTH_SPACE}--`);

const longestBacktickRun = (text: string): number =>
  (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);

/** GitHub finds mentions, references, links and emoji after it has removed backslashes, so those are split instead. */
export function plain(text: string): string {
  return withoutMarkers(printable(text))
    .replace(/[@#]|:(?=\S)|\bwww(?=\.)|\bGH(?=-\d)/gi, `$&${ZERO_WIDTH_SPACE}`)
    .replace(/[\\`*_[\]<>&~$#]/g, '\\$&');
}

export function code(text: string): string {
  const content = withoutMarkers(printable(text));
  const fence = '`'.repeat(longestBacktickRun(content) + 1);
  const padding = fence.length > 1 || !content ? ' ' : '';
  return fence + padding + content + padding + fence;
}

/** A sentence in which names stand in backticks. */
export function sentence(text: string): string {
  return mapSentence(text.trim(), plain, code).replace(/^(\d*)([-+=.)|])/, '$1\\$2');
}

/** The lines are left as they are, which a suggestion needs. */
export function verbatimBlock(language: string, text: string): string {
  const fence = '`'.repeat(Math.max(3, longestBacktickRun(text) + 1));
  return `${fence}${language}\n${text}\n${fence}`;
}

export const codeBlock = (language: string, lines: readonly string[]): string =>
  verbatimBlock(language, withoutMarkers(lines.map(printable).join('\n')));

export function tableRow(cells: readonly string[]): string {
  const escape = (cell: string): string => cell.replace(/\\(?=\|)/g, `\\${ZERO_WIDTH_SPACE}`).replaceAll('|', '\\|');
  return `| ${cells.map(escape).join(' | ')} |`;
}

export interface LinkTarget {
  path: string;
  line?: number;
  /** The pull request's head, the old side of its diff, or the base branch's tip. */
  side: 'head' | 'base' | 'tip';
}

/** Gives a place's URL, if it has one. */
export type Link = (target: LinkTarget) => string | undefined;

const MAX_URL_LENGTH = 1500;
const MAX_PATH_LENGTH = 200;

/** A link shows the file's name alone, since the folder is a click away. */
export function place(target: LinkTarget, link: Link | undefined): string {
  const url = link?.(target);
  const label = (path: string): string =>
    code(
      (path.length > MAX_PATH_LENGTH ? `…${path.slice(-MAX_PATH_LENGTH)}` : path) +
        (target.line ? `:${target.line}` : ''),
    );
  if (!url || url.length > MAX_URL_LENGTH) return label(target.path);
  const safeUrl = url.replace(/[^\w%/:#?&=.~+@,;-]/gu, (char) =>
    Buffer.from(char).toString('hex').replace(/../g, '%$&'),
  );
  return `[${label(target.path.slice(target.path.lastIndexOf('/') + 1))}](${safeUrl})`;
}
