// The summaries of Qt, GoogleTest and the standard library. A table is opened when a name could be its own.
import { readFileSync } from 'node:fs';
import type { QtVersion } from '../../cpp/preprocess/qt-configuration.js';
import type { FileSummary } from '../../cpp/syntax/summary.js';
import { remember } from '../../support/collections.js';
import { packageFile } from '../../support/package-files.js';
import { baseName, builtInPath } from '../../support/paths.js';
import { TableFile } from './table-file.js';

const opened = new Map<string, TableFile>();

export function tableNamed(table: string): TableFile {
  return remember(opened, table, () => new TableFile(readFileSync(packageFile('dist', 'tables', `${table}.bin`))));
}

function tablesFor(outermost: string, qt: QtVersion | undefined): string[] {
  if (outermost === 'std') return ['std'];
  if (outermost === 'testing') return ['googletest'];
  if (!qt) return [];
  // Code that names a class of the other version alone is built with that version, or with its compatibility module.
  return /^Q/.test(outermost) ? [`qt${qt}`, `qt${qt === 5 ? 6 : 5}`] : [`qt${qt}`];
}

export function builtInFileOf(
  namespace: readonly string[],
  name: string,
  qt: QtVersion | undefined,
): string | undefined {
  for (const table of tablesFor(namespace[0] ?? name, qt)) {
    const unit = tableNamed(table).unitDeclaring([...namespace, name].join('::'));
    if (unit) return builtInPath(table, unit);
  }
  return undefined;
}

export function builtInSummaryOf(path: string): FileSummary {
  return tableNamed(path.slice(1, path.indexOf('>'))).summaryOf(baseName(path));
}
