import { continuesConditional, type Directive, macroNameOf, opensConditional } from '../../cpp/preprocess/directive.js';
import type { Side } from '../../repository/project/side.js';
import { append } from '../../support/collections.js';
import { isSourceFile } from '../../support/paths.js';
import { wordsIn } from '../../support/text.js';
import type { Anchor, Edits } from './edits.js';

interface Definition {
  directive: Directive;
  /** The conditionals around it, with their earlier branches. */
  conditions: Directive[];
}

function definitionsIn(directives: readonly Directive[] = []): Map<string, Definition[]> {
  const definitions = new Map<string, Definition[]>();
  const open: Directive[][] = [];
  for (const directive of directives) {
    if (opensConditional(directive)) open.push([directive]);
    else if (continuesConditional(directive)) open.at(-1)?.push(directive);
    else if (directive.name === 'endif') open.pop();
    else if (directive.macro || directive.name === 'undef')
      append(definitions, macroNameOf(directive), { directive, conditions: open.flat() });
  }
  return definitions;
}

function textOf(definitions: readonly Definition[] = []): string {
  return definitions
    .flatMap(({ directive, conditions }) => [...conditions, directive].map(({ name, operand }) => `${name} ${operand}`))
    .join('\n');
}

/** The macros that may mean something else after the change, each with the line that changed it. */
export function changedMacros(
  sides: { before: Side; after: Side },
  edits: Edits,
  files: Edits['files'],
): Map<string, Anchor | undefined> {
  const changed = new Map<string, Anchor | undefined>();
  const linesOf = (definitions: readonly Definition[] = []): number[] =>
    definitions.flatMap(({ directive, conditions }) => [directive, ...conditions]).map(({ line }) => line);
  for (const { beforePath = '', afterPath = '' } of files) {
    const [olds, news] = [
      definitionsIn(sides.before.indexOf(beforePath)?.directives),
      definitionsIn(sides.after.indexOf(afterPath)?.directives),
    ];
    for (const name of new Set([...olds.keys(), ...news.keys()])) {
      if (textOf(olds.get(name)) === textOf(news.get(name))) continue;
      const lines = (sides.after.textOf(afterPath) ?? '').split('\n');
      const endOf = (line: number): number =>
        /\\\r?$/.test(lines[line - 1] ?? '') && line < lines.length ? endOf(line + 1) : line;
      const anchors = [
        ...linesOf(news.get(name)).map((line) => edits.within(afterPath, line, endOf(line))),
        ...linesOf(olds.get(name)).map((line) => edits.deleted(beforePath, line)),
      ];
      changed.set(name, anchors.find(Boolean) ?? edits.within(afterPath, 0, Infinity));
    }
  }

  const dependents = new Map<string, Map<string, string[]>>();
  const dependentsIn = (path: string): Map<string, string[]> => {
    const byWord = new Map<string, string[]>();
    for (const [name, definitions] of definitionsIn(sides.after.indexOf(path)?.directives))
      for (const word of new Set(wordsIn(textOf(definitions)))) append(byWord, word, name);
    return dependents.set(path, byWord).get(path)!;
  };
  for (const [name, anchor] of changed) {
    for (const path of sides.after.filesMentioning(name).filter((each) => !isSourceFile(each))) {
      for (const dependent of (dependents.get(path) ?? dependentsIn(path)).get(name) ?? [])
        if (!changed.has(dependent)) changed.set(dependent, anchor);
    }
  }
  return changed;
}
