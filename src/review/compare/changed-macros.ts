import { continuesConditional, type Directive, macroNameOf, opensConditional } from '../../cpp/preprocess/directive.js';
import type { Side } from '../../repository/project/side.js';
import { append, remember, unique } from '../../support/collections.js';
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

export interface ChangedMacros {
  /** The macros that may mean something else after the change, each with the line that changed it. */
  anchors: Map<string, Anchor | undefined>;
  /** The files in which one of them may. */
  users: string[];
}

type Sides = { before: Side; after: Side };

function redefinedIn(
  sides: Sides,
  edits: Edits,
  files: Edits['files'],
): { anchors: ChangedMacros['anchors']; origins: Set<string> } {
  const changed = new Map<string, Anchor | undefined>();
  const origins = new Set<string>();
  const linesOf = (definitions: readonly Definition[] = []): number[] =>
    definitions.flatMap(({ directive, conditions }) => [directive, ...conditions]).map(({ line }) => line);
  for (const { beforePath = '', afterPath = '' } of files) {
    const [olds, news] = [
      definitionsIn(sides.before.indexOf(beforePath)?.directives),
      definitionsIn(sides.after.indexOf(afterPath)?.directives),
    ];
    for (const name of new Set([...olds.keys(), ...news.keys()])) {
      if (textOf(olds.get(name)) === textOf(news.get(name))) continue;
      const lines = sides.after.linesOf(afterPath);
      for (const path of [beforePath, afterPath]) if (path) origins.add(path);
      const endOf = (line: number): number =>
        /\\\r?$/.test(lines[line - 1] ?? '') && line < lines.length ? endOf(line + 1) : line;
      const anchors = [
        ...linesOf(news.get(name)).map((line) => edits.within(afterPath, line, endOf(line))),
        ...linesOf(olds.get(name)).map((line) => edits.deleted(beforePath, line)),
      ];
      changed.set(name, anchors.find(Boolean) ?? edits.within(afterPath, 0, Infinity));
    }
  }

  return { anchors: changed, origins };
}

/** From a macro to those whose definition, or its condition, mentions it. */
function dependentsOn(side: Side): (name: string) => string[] {
  const byFile = new Map<string, Map<string, string[]>>();
  const byName = new Map<string, string[]>();
  const dependentsIn = (path: string): Map<string, string[]> => {
    const byWord = new Map<string, string[]>();
    for (const [name, definitions] of definitionsIn(side.indexOf(path)?.directives))
      for (const word of new Set(wordsIn(textOf(definitions)))) append(byWord, word, name);
    return byWord;
  };
  return (name) =>
    remember(byName, name, () =>
      side
        .filesMentioning(name)
        .flatMap((path) =>
          isSourceFile(path) ? [] : (remember(byFile, path, () => dependentsIn(path)).get(name) ?? []),
        ),
    );
}

export function changedMacros(sides: Sides, edits: Edits, files: Edits['files']): ChangedMacros {
  const { before, after } = sides;
  const { anchors, origins } = redefinedIn(sides, edits, files);
  const dependentsOf = dependentsOn(after);
  const maySeeOrigin = (path: string): boolean =>
    [before, after].some(({ environment }) => [...origins].some((origin) => environment.maySee(path, origin)));
  // A file meets a changed macro through its includes, or borrows it from a header that it does not include.
  const borrowed = new Set<string>();
  const candidates = new Set<string>();
  for (const [name, anchor] of anchors) {
    if (before.environment.lendable(name) !== after.environment.lendable(name)) borrowed.add(name);
    const paths = after
      .filesMentioning(name)
      .filter((path) => borrowed.has(name) || candidates.has(path) || maySeeOrigin(path));
    for (const path of paths) candidates.add(path);
    for (const dependent of paths.length ? dependentsOf(name) : []) {
      if (borrowed.has(name)) borrowed.add(dependent);
      if (!anchors.has(dependent)) anchors.set(dependent, anchor);
    }
  }
  const names = new Set(anchors.keys());
  const borrowers = new Set([...borrowed].flatMap((name) => after.filesMentioning(name)));
  const mayDiffer = (path: string): boolean =>
    borrowers.has(path) || before.maker.meaningsIn(path, names) !== after.maker.meaningsIn(path, names);
  return { anchors, users: unique([...candidates, ...borrowers]).filter(mayDiffer) };
}
