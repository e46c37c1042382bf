import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, Scalar, visit, type Document } from 'yaml';
import { quoted, shortened } from '../support/prose.js';
import type { ConfigProblem } from './problem.js';

export type KeyPath = readonly PropertyKey[];

export interface YamlFile {
  data: unknown;
  problems: Omit<ConfigProblem, 'file'>[];
  lineOf(path: KeyPath): number;
}

const TOP_LEVEL_KEY = /^(?=["']?[\w-]+["']?\s*:)/m;

const parse = (text: string, lineCounter = new LineCounter()): Document.Parsed =>
  parseDocument(text, { lineCounter, merge: true, uniqueKeys: false, prettyErrors: false, logLevel: 'error' });

const lineBreaksOf = (text: string): string => text.replace(/[^\n]/g, '');

/** Blanks each top-level setting that is not YAML, so that one stray quote or tab does not cost the others. */
function withoutBrokenSettings(text: string, problems: YamlFile['problems']): string {
  let linesBefore = 0;
  const blocks = text.split(TOP_LEVEL_KEY).map((block) => {
    const firstLine = linesBefore + 1;
    linesBefore += lineBreaksOf(block).length;
    const [error] = parse(block).errors;
    if (!error) return block;
    const key = /^["']?([\w-]+)["']?\s*:/.exec(block)?.[1];
    const cause = error.code === 'MULTIPLE_DOCS' ? 'a second document starts here' : shortened(error.message, 200);
    const line = firstLine + lineBreaksOf(block.trimEnd().slice(0, error.pos[0])).length;
    problems.push({ line, key, message: `This is not valid YAML (${quoted(cause)}), so the setting is left out.` });
    return lineBreaksOf(block);
  });
  return blocks.join('');
}

/** Reads as much of the text as is valid YAML. Numbers come as the text that spelled them. */
export function readYaml(source: string): YamlFile {
  const problems: YamlFile['problems'] = [];
  // Text pasted from a web page is indented with no-break spaces, which YAML would take as part of a key.
  let text = source
    .replace(/\r\n?/g, '\n')
    .replaceAll('\u00a0', ' ')
    .replace(/\n---\s*$/, '\n');
  if (parse(text).errors.length) text = withoutBrokenSettings(text, problems);
  const lines = new LineCounter();
  const document = parse(text, lines);
  const lineAt = (node: unknown): number => lines.linePos((isNode(node) && node.range?.[0]) || 0).line;

  function giveUp(cause: string, line?: number): YamlFile {
    problems.push({
      line,
      message: `This is not valid YAML (${quoted(shortened(cause, 200))}), so the file is left out.`,
    });
    return { data: {}, problems, lineOf: () => 1 };
  }

  const [error] = document.errors;
  if (error) return giveUp(error.message, lines.linePos(error.pos[0]).line);
  for (const warning of document.warnings) {
    const message = `YAML reads this in a special way (${quoted(shortened(warning.message, 200))}). Put it in quotes.`;
    problems.push({ line: lines.linePos(warning.pos[0]).line, message });
  }

  visit(document, {
    Scalar(_, node) {
      if (typeof node.value === 'number') node.value = node.source;
      if (typeof node.value !== 'string' || !/^[“‘„].*[”’“]$/.test(node.value)) return;
      problems.push({ line: lineAt(node), message: `${quoted(node.value)} has curly quotes. Use straight ones.` });
      node.value = node.value.slice(1, -1);
    },
    Alias(_, node) {
      if (node.resolve(document)) return undefined;
      const pattern = `*${node.source}`;
      problems.push({ line: lineAt(node), message: `YAML takes ${quoted(pattern)} for an alias. Put it in quotes.` });
      return Object.assign(new Scalar(pattern), { range: node.range });
    },
    Map(_, node) {
      const seen = new Set<string>();
      for (const { key } of node.items) {
        const name = String(key);
        if (seen.has(name))
          problems.push({ line: lineAt(key), key: name, message: 'This is set twice. The last one counts.' });
        seen.add(name);
      }
    },
  });

  function lineOf(path: KeyPath): number {
    let [node, found]: unknown[] = [document.contents, document.contents];
    for (const step of path) {
      const pair = isMap(node)
        ? node.items.findLast(({ key }) => isScalar(key) && String(key.value) === step)
        : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      found = pair?.key ?? node ?? found;
    }
    return lineAt(found);
  }

  try {
    return { data: document.toJS() ?? {}, problems, lineOf };
  } catch (error) {
    // Aliases that multiply without bound, or a merge of something that is no map.
    return giveUp((error as Error).message);
  }
}
