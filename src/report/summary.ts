import type { ConfigProblem } from '../config/problem.js';
import type { Finding, ReviewResult } from '../review/contract/result.js';
import { counted, listed, shortened } from '../support/prose.js';
import { byCause, type Cause, foldedNotes, oneByOne, tableByRule } from './by-cause.js';
import { ClassGraph } from './class-graph.js';
import { commentBody, type CommentOptions, placeOfFinding } from './comment.js';
import { code, type Link, place, sentence, tableRow, verbatimBlock } from './markdown-syntax.js';
import { mermaid } from './mermaid.js';
import { folded, Room } from './sections.js';
import { classesCheckedInPart, NONE_SO_FAR, tally, unknownSentence } from './tally.js';

export interface SummaryOptions extends Omit<CommentOptions, 'suggest' | 'canDismiss'> {
  problems?: readonly ConfigProblem[];
  /** The findings to give in full below the table, such as those without an inline comment. By default, all. */
  inFull?: readonly Finding[];
  /** In UTF-8 bytes. By default, what a check run takes. */
  limit?: number;
  /** The first line where there are no findings. */
  whenNone?: string;
  /** The findings that a reply silenced. */
  dismissed?: readonly Dismissed[];
  /** Groups by cause, leaves notes out unless `verbose`, and ends with a table by rule. */
  isScan?: boolean;
  verbose?: boolean;
}

export interface Dismissed {
  finding: Finding;
  /** A login. */
  by: string;
  reason: string;
}

const CHECK_RUN_LIMIT = 65_535;
const MAX_LINE = 600;
const MAX_NAME = 200;
const MAX_DRAWN_CLASSES = 30;
const MAX_NAMED_CLASSES = 12;

const line = (text: string): string => sentence(shortened(text, MAX_LINE));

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
  // Not every viewer draws Mermaid, so the words stand alone and the diagram is folded away.
  const inWords = (['changed', 'harmed'] as const).flatMap((state) => {
    const names = related.filter((view) => view.state === state).map(({ name }) => code(shortened(name, MAX_NAME)));
    return names.length
      ? `- ${state === 'changed' ? 'Changed' : 'Harmed'}: ${listed(names, { limit: MAX_NAMED_CLASSES })}`
      : [];
  });
  const { opening, closing } = folded('Diagram');
  const diagram = `${opening}${verbatimBlock('mermaid', mermaid(drawn))}\n\n${legend}${closing}`;
  return ['### Hierarchy', inWords.join('\n'), diagram].filter(Boolean).join('\n\n');
}

function table([headings = [], ...rows]: readonly string[][]): string {
  return [headings, headings.map(() => '---'), ...rows].map(tableRow).join('\n');
}

function findingItem(finding: Finding, link: Link | undefined): string {
  return `- ${placeOfFinding(finding, link)}, ${code(finding.rule)} (${finding.severity}): ${line(finding.headline)}`;
}

function detailsOf({ finding, others }: Cause, { link, source }: SummaryOptions): string {
  const alike = others.map((other) => `- ${placeOfFinding(other, link)}: ${code(shortened(other.class, MAX_NAME))}`);
  return [
    `#### ${placeOfFinding(finding, link)}`,
    commentBody(finding, { link, source }),
    ...(others.length
      ? [`The same cause harms ${counted(others.length, 'more class', 'more classes')}:`, alike.join('\n')]
      : []),
  ].join('\n\n');
}

/** What a reviewer must be able to see was kept from them. */
function quietSections(room: Room, result: ReviewResult, { link, dismissed = [] }: SummaryOptions): string[] {
  return [
    room.section(0.08, {
      opening: '### Silenced by this change\n\nIt adds suppression comments for these:\n\n',
      items: result.silenced,
      render: (finding) => findingItem(finding, link),
    }),
    room.section(0.08, {
      opening: '### Dismissed\n\n',
      items: dismissed,
      render: ({ finding, by, reason }) =>
        `${findingItem(finding, link)} Dismissed by ${code(by)}${reason && `: ${code(shortened(reason, MAX_LINE))}`}`,
    }),
    room.section(0.04, {
      opening: '### New files that get no comments\n\n',
      items: result.exemptFiles,
      render: ({ path, reason }) => `- ${code(shortened(path, MAX_LINE))}: ${line(reason)}`,
    }),
  ];
}

/** A whole review in Markdown, for a check run or a file. Past the limit, the least severe findings go first. */
export function summary(result: ReviewResult, options: SummaryOptions = {}): string {
  const { findings, skipped, unknown, notices, unfinished } = result;
  const { link, problems = [], inFull, isScan, verbose = false } = options;
  const causes = isScan ? byCause(findings, verbose) : oneByOne(findings);
  const room = new Room(options.limit ?? CHECK_RUN_LIMIT);

  const title = room.text(1, `**${tally(findings, unfinished.length ? NONE_SO_FAR : options.whenNone)}.**`);
  const left = room.section(0.05, {
    opening: '**This review is unfinished.**\n\n',
    items: unfinished,
    render: (reason) => `- ${line(reason)}`,
  });
  const remarks = room.section(0.05, { items: notices, render: (notice) => `> ${line(notice)}`, separator: '\n>\n' });
  const config = room.section(0.1, {
    opening: '### Config\n\nThe valid settings apply. These need mending:\n\n',
    items: problems,
    render: (problem) => problemItem(problem, link),
  });
  const quiet = quietSections(room, result, options);
  const overview = room.section(0.5, {
    opening: `${table([['Severity', 'Where', 'What', 'Rule']])}\n`,
    items: causes,
    render: ({ finding, others }) => {
      const more = others.length ? ` The same goes for ${counted(others.length, 'more class', 'more classes')}.` : '';
      return tableRow([
        finding.severity,
        placeOfFinding(finding, link),
        line(finding.headline) + more,
        code(finding.rule),
      ]);
    },
  });
  const hierarchy = room.text(0.15, picture(result.hierarchy));
  const notRead = room.section(0.05, {
    ...folded(`${counted(skipped.length, 'part was', 'parts were')} skipped`),
    items: skipped,
    render: ({ path, reason }) => `- ${place({ path, side: 'head' }, undefined)}: ${line(reason)}`,
  });
  const notKnown = room.section(0.05, {
    ...folded(classesCheckedInPart(unknown)),
    items: unknown,
    render: (entry) => `- ${place({ ...entry, side: 'head' }, link)}: ${line(unknownSentence(entry))}`,
  });
  const details = room.section(1, {
    opening: '### Details\n\n',
    items: inFull ? oneByOne(inFull) : causes,
    render: (cause) => detailsOf(cause, options),
    separator: '\n\n',
  });
  const byRule = isScan && findings.length ? [!verbose && foldedNotes(findings), table(tableByRule(findings))] : [];
  return [title, left, remarks, overview, ...quiet, config, hierarchy, details, notRead, notKnown, ...byRule]
    .filter(Boolean)
    .join('\n\n');
}
