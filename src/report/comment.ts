import type { Finding, FixEdit, Related } from '../review/result.js';
import { shortened } from '../support/prose.js';
import { fixDiff, type SourceLines } from './fix-diff.js';
import { drawInheritance } from './inheritance.js';
import { code, codeBlock, COMMENT_START, place, sentence, verbatimBlock, type Link } from './markdown-syntax.js';
import { UNPRINTABLE } from './printable.js';

export interface CommentOptions {
  link?: Link;
  /** Lets a fix be shown against the lines that it replaces. */
  source?: SourceLines;
  /** The comment stands on exactly the lines of `suggestibleEdit(finding)`. */
  suggest?: boolean;
}

// Together these keep a body within GitHub's 65,536 characters, with room for a marker.
const MAX_SENTENCE = 1500;
const MAX_ITEM = 300;
const MAX_ITEMS = 6;
const MAX_FIX = 8000;

/** The fix, where one suggestion can carry all of it unaltered. */
export function suggestibleEdit({ fix }: Finding): FixEdit | undefined {
  const [edit, ...others] = fix ?? [];
  if (!edit || others.length || edit.text.length > MAX_FIX) return undefined;
  return edit.text.includes(COMMENT_START) || edit.text.search(UNPRINTABLE) >= 0 ? undefined : edit;
}

function relatedList(related: readonly Related[], link: Link | undefined): string {
  const items = related.slice(0, MAX_ITEMS).map(({ path, line, inBase, message }) => {
    const where = place({ path, line, side: inBase ? 'tip' : 'head' }, link);
    return `- ${where}${inBase ? ' on the base branch' : ''}: ${sentence(shortened(message, MAX_ITEM))}`;
  });
  if (related.length > items.length) items.push(`- and ${related.length - items.length} more`);
  return items.join('\n');
}

function fixBlocks(finding: Finding, { link, source, suggest }: CommentOptions): string {
  const suggested = suggest && suggestibleEdit(finding);
  if (suggested) return verbatimBlock('suggestion', suggested.text);
  const blocks = (finding.fix ?? []).map((edit) => {
    const where = place({ path: edit.path, line: edit.startLine, side: 'head' }, link);
    return `Fix at ${where}:\n\n${codeBlock('diff', fixDiff(edit, source))}`;
  });
  const text = blocks.join('\n\n');
  return text.length > MAX_FIX ? 'The fix is too long to show. `heirlint review --fix` applies it.' : text;
}

function closingLine({ rule, severity, side }: Finding): string {
  const where = side === 'base' ? 'above the class' : 'on or above this line';
  return `<sub>${code(rule)} (${severity}). If this is meant, put ${code(`// heirlint-ignore ${rule}: reason`)} ${where}.</sub>`;
}

/** One finding in Markdown, as the body of an inline comment. */
export function commentBody(finding: Finding, options: CommentOptions = {}): string {
  const { headline, explanation, advice, related } = finding;
  const prose = (text: string): string => sentence(shortened(text, MAX_SENTENCE));
  const drawing = drawInheritance(finding.inheritance);
  const uses = related.filter(({ role }) => role === 'use');
  return [
    `**${prose(headline)}** ${prose(explanation)}`,
    relatedList(
      related.filter(({ role }) => role !== 'use'),
      options.link,
    ),
    drawing.length && codeBlock('text', drawing),
    uses.length && `What breaks:\n\n${relatedList(uses, options.link)}`,
    prose(advice),
    fixBlocks(finding, options),
    closingLine(finding),
  ]
    .filter(Boolean)
    .join('\n\n');
}
