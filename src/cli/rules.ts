import { readFileSync } from 'node:fs';
import { RULES } from '../../rules/index.js';
import { toJson } from '../report/json.js';
import { coloursOf, highlighted, type Colours } from '../report/terminal.js';
import { closest } from '../support/did-you-mean.js';
import { packageFile } from '../support/package-files.js';
import { print, styleOf } from './output.js';

export function listRules(format: string): void {
  if (format === 'json') return print(toJson({ rules: RULES.map(({ id, summary }) => ({ id, summary })) }));
  const colours = coloursOf(styleOf(process.stdout));
  const width = Math.max(...RULES.map(({ id }) => id.length));
  print(
    RULES.map(({ id, summary }) => `${colours.bold(id.padEnd(width))}  ${highlighted(summary, colours)}`).join('\n'),
  );
}

function paintPage(page: string, colours: Colours): string {
  return page
    .split(/^(```[^]*?^```)/m)
    .map((part, index) =>
      index % 2
        ? part.replace(/^\+.*/gm, (line) => colours.green(line)).replace(/^-.*/gm, (line) => colours.red(line))
        : part.replace(/^#.*/gm, (line) => colours.bold(line)),
    )
    .join('');
}

const pageOf = (id: string): string => readFileSync(packageFile('rules', id, 'README.md'), 'utf8').trimEnd();

/** The first paragraph of the rule's page. */
export const descriptionOf = (id: string): string =>
  pageOf(id)
    .split(/\r?\n\r?\n/)[1]!
    .replace(/\s+/g, ' ');

export function explain(id: string): void {
  const ids = RULES.map((rule) => rule.id);
  if (!ids.includes(id)) {
    const meant = closest(id, ids);
    throw new Error(`there is no rule '${id}'; ${meant ? `did you mean '${meant}'?` : "'heirlint rules' lists them"}`);
  }
  print(paintPage(pageOf(id), coloursOf(styleOf(process.stdout))));
}
