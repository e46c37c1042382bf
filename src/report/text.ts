import type { ConfigProblem } from '../config/problem.js';
import type { Finding, ReviewResult, Skipped } from '../review/contract/result.js';
import { counted, quoted, shortened } from '../support/prose.js';
import { fixDiff, type SourceLines } from './fix-diff.js';
import { drawInheritance } from './inheritance.js';
import { printable } from './printable.js';
import { tally } from './tally.js';
import { coloursOf, highlighted, wrapped, type Colours, type TerminalStyle } from './terminal.js';

export interface TextOptions extends TerminalStyle {
  source?: SourceLines;
  whenNone?: string;
  /** Lists the classes that were checked only in part, instead of counting them. */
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
  const { path, line, side, severity, related } = finding;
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

export function textReport(result: ReviewResult, options: TextOptions): string {
  const { findings, skipped, unknown, notices } = result;
  const colours = coloursOf(options);
  const remarks = [
    ...notices.map((notice) => highlighted(notice, colours)),
    ...skipped.map((entry) => skippedText(entry, options)),
  ];
  if (options.verbose) {
    for (const entry of unknown)
      remarks.push(
        `${placeOf(entry.path, entry.line)}: checked in part: ${highlighted(`${quoted(entry.class)}: ${entry.reason}`, colours)}`,
      );
  } else if (unknown.length) {
    remarks.push(
      colours.dim(`${counted(unknown.length, 'class was', 'classes were')} checked only in part; --verbose says why.`),
    );
  }
  const closing = [...remarks, colours.bold(`${tally(findings, options.whenNone)}.`)].join('\n');
  return [...findings.map((finding) => findingText(finding, options)), closing].join('\n\n');
}
