import type { ConfigProblem } from '../config/problem.js';
import type { Finding, ReviewResult } from '../review/contract/result.js';
import { counted, shortened } from '../support/prose.js';
import { ClassGraph } from './class-graph.js';
import { commentBody, type CommentOptions } from './comment.js';
import { code, place, sentence, tableRow, verbatimBlock, type Link } from './markdown-syntax.js';
import { mermaid } from './mermaid.js';
import { tally } from './tally.js';

export interface SummaryOptions extends Omit<CommentOptions, 'suggest'> {
  problems?: readonly ConfigProblem[];
  /** The findings to give in full below the table, such as those without an inline comment. By default, all. */
  inFull?: readonly Finding[];
  /** In UTF-8 bytes. By default, what a check run takes. */
  limit?: number;
  /** The first line where there are no findings. */
  whenNone?: string;
}

const CHECK_RUN_LIMIT = 65_535;
const MAX_LINE = 600;
const MAX_DRAWN_CLASSES = 30;

interface Section<Item> {
  items: readonly Item[];
  render(item: Item): string;
  opening?: string;
  separator?: string;
  closing?: string;
}

const size = (text: string): number => Buffer.byteLength(text);

/** As many items as fit, in order, and a count of the rest. Empty where even that does not fit. */
function fit<Item>(
  { items, render, opening = '', separator = '\n', closing = '' }: Section<Item>,
  limit: number,
): string {
  const rest = (count: number): string =>
    count ? `\n\n${count} more did not fit. \`heirlint review\` lists them all.` : '';
  let room = limit - size(opening + closing + rest(items.length));
  if (!items.length || room < 0) return '';
  const shown: string[] = [];
  for (const item of items) {
    const text = render(item);
    room -= size(text + separator);
    if (room < 0) break;
    shown.push(text);
  }
  return opening + shown.join(separator) + rest(items.length - shown.length) + closing;
}

const line = (text: string): string => sentence(shortened(text, MAX_LINE));

const folded = (title: string): { opening: string; closing: string } => ({
  opening: `<details><summary>${title}</summary>\n\n`,
  closing: '\n\n</details>',
});

function problemItem(
  { file, line: lineNumber, key, message, proposed }: ConfigProblem,
  link: Link | undefined,
): string {
  const target = { path: file, line: lineNumber, side: proposed ? 'head' : 'tip' } as const;
  const where = place(target, file.includes(':') ? undefined : link);
  const version = proposed ? ' in this change' : '';
  return `- ${where}${version}${key ? `, ${code(shortened(key, MAX_LINE))}` : ''}: ${line(message)}`;
}

/** The harmed and changed classes first and then their bases, as long as the picture stays readable. */
function picture(hierarchy: ReviewResult['hierarchy']): string {
  const graph = new ClassGraph(hierarchy);
  const related = hierarchy.filter((view) => view.bases.length || graph.derivedFrom(view).length);
  const ranked = new Set(
    ['harmed', 'changed'].flatMap((state) =>
      related.filter((view) => view.state === state).slice(0, MAX_DRAWN_CLASSES / 3),
    ),
  );
  for (const view of ranked) for (const base of graph.basesOf(view)) ranked.add(base);
  const drawn = [...new Set([...ranked, ...related])].slice(0, MAX_DRAWN_CLASSES);
  if (!drawn.length) return '';
  const rest = related.length > drawn.length ? ` This shows ${drawn.length} of ${related.length} classes.` : '';
  const legend = `Arrows point to bases. Yellow classes are changed, and red ones harmed.${rest}`;
  return `### Hierarchy\n\n${verbatimBlock('mermaid', mermaid(drawn))}\n\n${legend}`;
}

/** A whole review in Markdown, for a check run or a file. Past the limit, the least severe findings go first. */
export function summary(result: ReviewResult, options: SummaryOptions = {}): string {
  const { findings, skipped, unknown, notices } = result;
  const { link, source, problems = [], inFull = findings, limit = CHECK_RUN_LIMIT } = options;
  let room = limit;
  /** Sections claim their room in order of importance, each up to its share of the whole. */
  function claim(share: number, write: (limit: number) => string): string {
    const available = Math.min(room - 2, limit * share);
    const text = write(available);
    if (!text || size(text) > available) return '';
    room -= size(text) + 2;
    return text;
  }
  const section = <Item>(share: number, content: Section<Item>): string => claim(share, (bytes) => fit(content, bytes));

  const title = claim(1, () => `**${tally(findings, options.whenNone)}.**`);
  const remarks = section(0.05, { items: notices, render: (notice) => `> ${line(notice)}`, separator: '\n>\n' });
  const config = section(0.1, {
    opening: '### Config\n\nThe valid settings apply. These need mending:\n\n',
    items: problems,
    render: (problem) => problemItem(problem, link),
  });
  const table = section(0.55, {
    opening: `${tableRow(['Severity', 'Where', 'What', 'Rule'])}\n${tableRow(['---', '---', '---', '---'])}\n`,
    items: findings,
    render: (finding) => tableRow([finding.severity, place(finding, link), line(finding.headline), code(finding.rule)]),
  });
  const hierarchy = claim(0.15, () => picture(result.hierarchy));
  const notRead = section(0.05, {
    ...folded(`${counted(skipped.length, 'part was', 'parts were')} skipped`),
    items: skipped,
    render: ({ path, reason }) => `- ${place({ path, side: 'head' }, undefined)}: ${line(reason)}`,
  });
  const notKnown = section(0.05, {
    ...folded(`${counted(unknown.length, 'class was', 'classes were')} checked only in part`),
    items: unknown,
    render: (entry) =>
      `- ${code(shortened(entry.class, MAX_LINE))} (${place({ ...entry, side: 'head' }, link)}): ${line(entry.reason)}`,
  });
  const details = section(1, {
    opening: '### Details\n\n',
    items: inFull,
    render: (finding) => `#### ${place(finding, link)}\n\n${commentBody(finding, { link, source })}`,
    separator: '\n\n',
  });
  return [title, remarks, table, config, hierarchy, details, notRead, notKnown].filter(Boolean).join('\n\n');
}
