import { continuesConditional, type Directive, opensConditional } from './directive.js';
import type { Macro } from './macro.js';

/** A macro that is called or compared, as a version is. A mere switch is simply off where nothing defines it. */
const MEASURED = /\b(?!defined\b|__)([A-Za-z_]\w*)\s*(?:[(<>]|[=!]=)|(?:[<>]=?|[=!]=)\s*(?!__)([A-Za-z_]\w*)/g;

const measuredIn = (text: string): string[] =>
  [...text.replace(/__has_\w+\s*\([^)]*\)/g, '').matchAll(MEASURED)].map(([, left, right]) => left ?? right!);

function conditionsAbove(directives: readonly Directive[], line: number): string[] {
  const open: string[] = [];
  for (const directive of directives) {
    if (directive.line >= line) break;
    if (opensConditional(directive)) open.push(directive.operand);
    else if (continuesConditional(directive)) open.push(`${open.pop()} ${directive.operand}`);
    else if (directive.name === 'endif') open.pop();
  }
  return open;
}

/** A macro without a definition whose value decides, directly or through others, whether the line is compiled. */
export function unknownMacroAbove(
  directives: readonly Directive[],
  line: number,
  definitionsOf: (name: string) => readonly Macro[],
): string | undefined {
  const names = new Set(conditionsAbove(directives, line).flatMap(measuredIn));
  for (const name of names) {
    const definitions = definitionsOf(name);
    if (!definitions.length) return name;
    for (const { text, shape } of definitions)
      for (const inner of measuredIn(text)) if (!shape.parameters?.includes(inner)) names.add(inner);
  }
  return undefined;
}
