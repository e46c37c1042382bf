// Turns a rule's repairs into whole-line edits that keep the file's layout.
import { groupBy, uniqueBy } from '../../support/collections.js';
import type { Access, ClassDeclaration, Declaration } from '../../cpp/syntax/summary.js';
import type { FixEdit } from '../contract/result.js';
import type { Repair } from '../contract/rule.js';

type Declare = Repair & { kind: 'declare' };

/** Replaces `length` characters at a column. */
interface Splice {
  path: string;
  line: number;
  column: number;
  length: number;
  text: string;
}

export type LinesOf = (path: string) => readonly string[];

const ENDS_DECLARATION = /^\s*$|^[^/]*[;{}:]\s*(?:\/\/.*)?$/;

function indentOf(line: string | undefined): string {
  return /^[ \t]*/.exec(line ?? '')![0];
}

function labelIndent(declaration: ClassDeclaration, lines: readonly string[]): string {
  const label = lines
    .slice(declaration.line - 1, declaration.closingLine)
    .find((line) => /^\s*(?:public|protected|private)\s*:/.test(line));
  return indentOf(label ?? lines[declaration.firstLine - 1]);
}

function memberIndent(declaration: ClassDeclaration, lines: readonly string[]): string {
  const inner = declaration.members.find(
    ({ firstLine }) =>
      firstLine > declaration.lastLine && !/^\s*(?:public|protected|private)\b/.test(lines[firstLine - 1] ?? ''),
  );
  const outer = indentOf(lines[declaration.firstLine - 1]);
  return inner
    ? indentOf(lines[inner.firstLine - 1])
    : outer + (/^(?:\t| {2,4})/.exec(lines.find((line) => /^(?:\t| {2,})\w/.test(line)) ?? '')?.[0] ?? '  ');
}

function isUnconditional(member: Declaration, declaration: ClassDeclaration, lines: readonly string[]): boolean {
  const above = lines.slice(declaration.lastLine, member.firstLine - 1);
  return (
    above.filter((line) => /^\s*#\s*if/.test(line)).length === above.filter((line) => /^\s*#\s*endif/.test(line)).length
  );
}

/** Qt's moc accepts only functions under `slots` and `signals`. */
function isInQtSection(member: Declaration, declaration: ClassDeclaration, lines: readonly string[]): boolean {
  const label = lines
    .slice(declaration.line - 1, member.firstLine)
    .findLast((line) => /^\s*(?:public|protected|private|signals|Q_SIGNALS)\b.*:/.test(line));
  return /\b(?:slots|signals|Q_SLOTS|Q_SIGNALS)\b/.test(label ?? '');
}

function declare(
  { owner: { declaration, path }, access, declarations, beside }: Declare,
  linesOf: LinesOf,
  isAlone: boolean,
): Splice | undefined {
  const lines = linesOf(path);
  const isUsable = (member: Declaration): boolean =>
    !!member.end && !member.macro && member.kind !== 'class' && !isInQtSection(member, declaration, lines);
  const neighbour =
    beside && isUsable(beside)
      ? beside
      : declaration.members.find(
          (member) => member.access === access && isUsable(member) && isUnconditional(member, declaration, lines),
        );
  const position = neighbour?.end ?? declaration.closingBrace;
  if (!position) return undefined;
  const current: Access | undefined = neighbour
    ? neighbour.access
    : !isAlone ||
        declaration.members.length ||
        declaration.gaps.length ||
        /\b(?:public|protected|private)\s*:/.test(lines.slice(declaration.lastLine - 1, position.line).join())
      ? undefined
      : declaration.key === 'class'
        ? 'private'
        : 'public';
  const pieces =
    current === access ? declarations : [`${access}:`, ...declarations, ...(neighbour ? [`${current}:`] : [])];
  const indents = {
    member:
      neighbour && neighbour.firstLine > declaration.lastLine
        ? indentOf(lines[neighbour.firstLine - 1])
        : memberIndent(declaration, lines),
    label: labelIndent(declaration, lines),
  };
  const block = pieces.map((piece) => (piece.endsWith(':') ? indents.label : indents.member) + piece).join('\n');
  const text = lines[position.line - 1] ?? '';
  const splice = (line: number, column: number, inserted: string): Splice => ({
    path,
    line,
    column,
    length: 0,
    text: inserted,
  });

  if (!neighbour) {
    const before = text.slice(0, position.column);
    return before.trim()
      ? splice(position.line, position.column, `${before.endsWith(' ') ? '' : ' '}${pieces.join(' ')} `)
      : splice(position.line, 0, `${block}\n`);
  }
  // Above a function keeps the fix on the commented line, but must not part the function from its comment.
  const sharesLine =
    declaration.members.some((other) => other !== neighbour && other.end?.line === neighbour.firstLine) ||
    /^\s*(?:public|protected|private)\b/.test(lines[neighbour.firstLine - 1] ?? '');
  if (
    neighbour.kind === 'function' &&
    !neighbour.name.startsWith('~') &&
    neighbour.firstLine > declaration.lastLine &&
    !sharesLine &&
    ENDS_DECLARATION.test(lines[neighbour.firstLine - 2] ?? '')
  ) {
    return splice(neighbour.firstLine, 0, `${block}\n`);
  }
  const endsLine = /^;?\s*(?:\/\/.*)?$/.test(text.slice(position.column));
  return endsLine
    ? splice(position.line, text.length, `\n${block}`)
    : splice(position.line, position.column, ` ${pieces.join(' ')}`);
}

function splicesOf(repair: Repair, all: readonly Repair[], linesOf: LinesOf): Splice[] | undefined {
  if (repair.kind === 'declare') {
    // Another's label may come to stand before it.
    const isAlone = !all.some((other) => other !== repair && other.kind === 'declare' && other.owner === repair.owner);
    const splice = declare(repair, linesOf, isAlone);
    return splice && [splice];
  }
  const { path, line, pattern, text, times } = repair;
  const code = (linesOf(path)[line - 1] ?? '').replace(/"(?:[^"\\]|\\.)*"|\/\/.*|\/\*.*?\*\//g, (hidden) =>
    ' '.repeat(hidden.length),
  );
  const matches = [...code.matchAll(pattern)];
  return matches.length === times
    ? matches.map((match) => ({ path, line, column: match.index, length: match[0].length, text }))
    : undefined;
}

/** Declarations for one place go in together, under one label. */
function merged(repairs: readonly Repair[]): Repair[] {
  const declarations = repairs.filter((repair): repair is Declare => repair.kind === 'declare');
  const groups = groupBy(
    declarations,
    ({ owner, access, beside }) => `${owner.path} ${owner.type.key} ${access} ${beside?.line}`,
  );
  const joined = [...groups.values()].map((group) => ({
    ...group[0]!,
    declarations: [...new Set(group.flatMap((repair) => repair.declarations))],
  }));
  return [...joined, ...repairs.filter(({ kind }) => kind !== 'declare')];
}

/** Undefined unless every repair can be made. */
export function editsFor(repairs: readonly Repair[], linesOf: LinesOf): FixEdit[] | undefined {
  const all = merged(repairs).map((repair, _, joined) => splicesOf(repair, joined, linesOf));
  if (!all.length || all.includes(undefined)) return undefined;
  const splices = uniqueBy(
    all.flatMap((each) => each ?? []),
    (splice) => JSON.stringify(splice),
  );
  return [...groupBy(splices, ({ path, line }) => `${path}:${line}`).values()].map((onLine) => {
    const { path, line } = onLine[0]!;
    const fromRight = onLine.toReversed().sort((a, b) => b.column - a.column);
    const text = fromRight.reduce(
      (old, { column, length, text: inserted }) => old.slice(0, column) + inserted + old.slice(column + length),
      linesOf(path)[line - 1] ?? '',
    );
    return { path, startLine: line, endLine: line, text };
  });
}
