import type { Finding, FixEdit, Related } from '../review/contract/result.js';
import { listed, shortened } from '../support/prose.js';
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
  /** A reply to the comment brings a review, so it can dismiss the finding. */
  canDismiss?: boolean;
}

// Together these keep a body within GitHub's 65,536 characters, with room for a marker.
const MAX_SENTENCE = 1500;
const MAX_ITEM = 300;
const MAX_ITEMS = 6;
const MAX_CLASSES = 4;
const MAX_FIX = 8000;

/** The fix, where one suggestion can carry all of it unaltered. */
export function suggestibleEdit({ fix }: Finding): FixEdit | undefined {
  const [edit, ...others] = fix ?? [];
  if (!edit || others.length || edit.text.length > MAX_FIX) return undefined;
  return edit.text.includes(COMMENT_START) || edit.text.search(UNPRINTABLE) >= 0 ? undefined : edit;
}

/** A pin is no file with lines. */
export const placeOfFinding = ({ path, line, side, isAtPin }: Finding, link: Link | undefined): string =>
  place({ path, side, ...(!isAtPin && { line }) }, link);

const whereIs = ({ path, line, inBase, outside }: Related, link: Link | undefined): string =>
  place({ path, line, side: inBase ? 'tip' : 'head' }, outside ? () => outside.url : link) +
  (inBase ? ' on the base branch' : '');

const said = ({ message }: Related): string => sentence(shortened(message, MAX_ITEM));

function relatedItems(related: readonly Related[], link: Link | undefined): string[] {
  const items = related.slice(0, MAX_ITEMS).map((entry) => `- ${whereIs(entry, link)}: ${said(entry)}`);
  return related.length > MAX_ITEMS ? [...items, `- and ${related.length - MAX_ITEMS} more`] : items;
}

/** The declarations each get a line, and the harmed classes share one. What the reader is looking at is left out. */
function involved({ related: all, path, line, side, alsoAffects }: Finding, link: Link | undefined): string {
  const isInView = (entry: Related): boolean =>
    entry.path === path &&
    side === 'head' &&
    !entry.inBase &&
    (entry.role === 'class' ? !alsoAffects.length : entry.line === line);
  const related = all.filter((entry) => !isInView(entry));
  const declarations = related.filter(({ role }) => role === 'declaration');
  const classes = related
    .filter(({ role }) => role === 'class')
    .map((entry) => `${said(entry)} (${whereIs(entry, link)})`);
  const affected = classes.length ? [`- Affects ${listed(classes, { limit: MAX_CLASSES })}`] : [];
  return [...relatedItems(declarations, link), ...affected].join('\n');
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

function closingLine({ rule, severity, side, isAtPin }: Finding, { canDismiss }: CommentOptions): string {
  const where = side === 'base' || isAtPin ? 'above the class' : 'on or above this line';
  const reply = canDismiss ? `, or reply ${code('/heirlint dismiss: reason')}` : '';
  return `<sub>${code(rule)} (${severity}). If this is meant, put ${code(`// heirlint-ignore ${rule}: reason`)} ${where}${reply}.</sub>`;
}

/** One finding in Markdown, as the body of an inline comment. */
export function commentBody(finding: Finding, options: CommentOptions = {}): string {
  const { headline, explanation, advice, related } = finding;
  const prose = (text: string): string => sentence(shortened(text, MAX_SENTENCE));
  const drawing = drawInheritance(finding.inheritance);
  const uses = related.filter(({ role }) => role === 'use');
  return [
    `**${prose(headline)}** ${prose(explanation)}`,
    involved(finding, options.link),
    drawing.length && codeBlock('text', drawing),
    uses.length && `What breaks:\n\n${relatedItems(uses, options.link).join('\n')}`,
    prose(advice),
    fixBlocks(finding, options),
    closingLine(finding, options),
  ]
    .filter(Boolean)
    .join('\n\n');
}
