// Copies of declarations, further down their file. Types and parameters have no place, and so are shared.
import type { Code, Declaration, NamespaceBlock, Position, Span } from './summary.js';
import { gistOf } from './unexpanded.js';

function movedSpan<Spanned extends Span>(span: Spanned, lines: number): Spanned {
  return { ...span, line: span.line + lines, firstLine: span.firstLine + lines, lastLine: span.lastLine + lines };
}

const movedPosition = ({ line, column }: Position, lines: number): Position => ({ line: line + lines, column });

const movedCode = (code: Code, lines: number): Code => ({ line: code.line + lines, text: gistOf(code) });

export function moved<Kind extends Declaration>(declarations: readonly Kind[], lines: number): Kind[] {
  return declarations.map((declaration) => {
    const copy: Declaration = movedSpan(declaration, lines);
    if (copy.end) copy.end = movedPosition(copy.end, lines);
    if (copy.kind === 'function' && copy.body) copy.body = movedCode(copy.body, lines);
    else if (copy.kind === 'field' && copy.initializer) copy.initializer = movedCode(copy.initializer, lines);
    else if (copy.kind === 'class') {
      copy.bases = copy.bases.map((base) => movedSpan(base, lines));
      copy.members = moved(copy.members, lines);
      copy.gaps = copy.gaps.map(({ line, words }) => ({ line: line + lines, words }));
      copy.closingLine += lines;
      if (copy.closingBrace) copy.closingBrace = movedPosition(copy.closingBrace, lines);
      if (copy.usingEnums) copy.usingEnums = moved(copy.usingEnums, lines);
      if (copy.friendFunctions) copy.friendFunctions = moved(copy.friendFunctions, lines);
    }
    return copy as Kind;
  });
}

export function movedBlock(block: NamespaceBlock, lines: number): NamespaceBlock {
  return { ...block, declarations: moved(block.declarations, lines) };
}
