import type { ConfigProblem } from '../config/problem.js';
import type { Finding, ReviewResult, Skipped } from '../review/contract/result.js';
import { counted, shortened } from '../support/prose.js';
import { byCause, type Cause, foldedNotes, oneByOne, tableByRule } from './by-cause.js';
import { fixDiff, type SourceLines } from './fix-diff.js';
import { drawInheritance } from './inheritance.js';
import { printable } from './printable.js';
import { classesCheckedInPart, NONE_SO_FAR, tally, unknownSentence } from './tally.js';
import { type Colours, coloursOf, highlighted, type TerminalStyle, wrapped } from './terminal.js';

export interface TextOptions extends TerminalStyle {
  source?: SourceLines;
  whenNone?: string;
  /** Groups by cause, counts notes, and ends with a table by rule. */
  isScan?: boolean;
  /** Lists what is otherwise only counted. */
  verbose?: boolean;
}

const MAX_SOURCE_LINE = 200;
const MAX_LISTED = 10;
const SEVERITY_COLOURS = { error: 'red', warning: 'yellow', note: 'blue' } as const;

const placeOf = (path: string, line?: number): string => printable(path) + (line ? `:${line}` : '');

const sourceLine = (text: string): string => printable(shortened(text, MAX_SOURCE_LINE)).replaceAll('\t', '    ');

function fixLines({ fix = [] }: Finding, source: SourceLines | undefined, colours: Colours): string[] {
  const paint = (line: string): string =>
    line.startsWith('+') ? colours.green(line) : line.startsWith('-') ? colours.red(line) : line;
  return fix.flatMap((edit) => [
    `Fix at ${placeOf(edit.path, edit.startLine)}:`,
    ...fixDiff(edit, source).map((line) => `  ${paint(sourceLine(line))}`),
  ]);
}

function findingText(finding: Finding, { source, width, ...style }: TextOptions): string {
  const { path, line, side, severity, alsoAffects } = finding;
  const related = finding.related
    .filter((entry) => entry.role !== 'class' || alsoAffects.length || entry.path !== path)
    .map((entry) => (entry.role === 'class' ? { ...entry, message: `${entry.message} is affected` } : entry));
  const colours = coloursOf(style);
  const paragraph = (text: string): string[] =>
    wrapped(text, width && width - 2).map((row) => highlighted(row, colours));
  const heading = [
    colours.bold(`${placeOf(path, line)}:`),
    colours.bold(colours[SEVERITY_COLOURS[severity]](`${severity}:`)),
    colours.bold(highlighted(finding.headline, colours)),
    colours.dim(`[${finding.rule}]`),
  ];
  const code = source?.(path, side)?.[line - 1];
  const deleted = side === 'base' ? colours.dim('  (deleted)') : '';
  const body = [
    ...(code === undefined ? [] : [`${colours.dim(`${String(line).padStart(4)} |`)} ${sourceLine(code)}${deleted}`]),
    ...paragraph(finding.explanation),
    ...related.slice(0, MAX_LISTED).map((entry) => {
      const where = placeOf(entry.path, entry.line) + (entry.inBase ? ' (base branch)' : '');
      return `  ${colours.dim(`${where}:`)} ${highlighted(entry.message, colours)}`;
    }),
    ...(related.length > MAX_LISTED ? [`  and ${related.length - MAX_LISTED} more`] : []),
    ...drawInheritance(finding.inheritance).map((row) => `  ${printable(row)}`),
    ...paragraph(finding.advice),
    ...fixLines(finding, source, colours),
  ];
  return [heading.join(' '), ...body].join('\n  ');
}

export function problemText({ file, line, key, message, proposed }: ConfigProblem, style: TerminalStyle): string {
  const colours = coloursOf(style);
  const kind = colours.yellow(proposed ? 'new config:' : 'config:');
  return `${placeOf(file, line)}: ${kind} ${key ? `${printable(key)}: ` : ''}${highlighted(message, colours)}`;
}

export function skippedText({ path, reason }: Skipped, style: TerminalStyle): string {
  return `${placeOf(path)}: skipped: ${highlighted(reason, coloursOf(style))}`;
}

function causeText({ finding, others }: Cause, options: TextOptions): string {
  const shown = options.verbose ? others : others.slice(0, MAX_LISTED);
  const alike = [
    `The same cause harms ${counted(others.length, 'more class', 'more classes')}:`,
    ...shown.map(
      (other) => `  ${coloursOf(options).dim(`${placeOf(other.path, other.line)}:`)} ${printable(other.class)}`,
    ),
    ...(shown.length < others.length ? [`  and ${others.length - shown.length} more`] : []),
  ];
  return [findingText(finding, options), ...(others.length ? alike : [])].join('\n  ');
}

function columns(rows: readonly string[][]): string {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]!.length));
  return rows
    .map((row) => row.map((cell, i) => (i ? cell.padStart(widthOf(i)) : cell.padEnd(widthOf(i)))).join('  '))
    .join('\n');
}

function remarksOn(result: ReviewResult, options: TextOptions): string[] {
  const { findings, skipped, unknown, notices, silenced, exemptFiles, unfinished } = result;
  const { verbose, isScan } = options;
  const colours = coloursOf(options);
  const said = (text: string): string => highlighted(text, colours);
  const counts = [
    unknown.length && `${classesCheckedInPart(unknown)}; --verbose says why.`,
    exemptFiles.length &&
      `${counted(exemptFiles.length, 'new file is', 'new files are')} vendored or generated; --verbose lists them.`,
    isScan && foldedNotes(findings)?.replaceAll('`', ''),
  ];
  const lists = [
    ...unknown.map((entry) => `${placeOf(entry.path, entry.line)}: checked in part: ${said(unknownSentence(entry))}`),
    ...exemptFiles.map(({ path, reason }) => `${placeOf(path)}: gets no comments: ${said(reason)}`),
  ];
  return [
    ...notices.map(said),
    ...skipped.map((entry) => skippedText(entry, options)),
    ...silenced.map(
      ({ path, line, headline, rule }) =>
        `${placeOf(path, line)}: silenced by this change: ${said(headline)} [${rule}]`,
    ),
    ...(verbose ? lists : counts.flatMap((text) => (text ? colours.dim(text) : []))),
    ...unfinished.map((reason) => `${colours.yellow('Unfinished:')} ${said(reason)}`),
  ];
}

export function textReport(result: ReviewResult, options: TextOptions): string {
  const { findings, unfinished } = result;
  const causes = options.isScan ? byCause(findings, !!options.verbose) : oneByOne(findings);
  const total = coloursOf(options).bold(`${tally(findings, unfinished.length ? NONE_SO_FAR : options.whenNone)}.`);
  const closing = [...remarksOn(result, options), total].join('\n');
  const byRule = options.isScan ? columns(tableByRule(findings)) : '';
  return [...causes.map((cause) => causeText(cause, options)), closing, byRule].filter(Boolean).join('\n\n');
}
