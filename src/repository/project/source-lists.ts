// Which source files a project's build leaves out. A doubt counts as "it may compile it".
import { baseName, folderOf, isSourceFile, stemOf } from '../../support/paths.js';
import type { Snapshot } from '../git/change.js';
import type { BuildFile } from './build-files.js';

const GATHERS_SOURCES = /\*\.(?:c|\[|\$|\*)|\baux_source_directory\b/i;

/** True for a file whose neighbours the build names, and not it, even by its stem. */
export function unbuiltTest(files: readonly BuildFile[], snapshot: Snapshot): (source: string) => boolean {
  const words = new Set(files.flatMap(({ text }) => text.match(/[\w.+-]+/g) ?? []));
  const gathering = files.filter(({ text }) => GATHERS_SOURCES.test(text)).map(({ scope }) => scope);
  const named = [...snapshot.keys()].filter((path) => isSourceFile(path) && words.has(baseName(path)));
  const listedFolders = new Set(named.map(folderOf));
  return (source) =>
    listedFolders.has(folderOf(source)) &&
    !words.has(baseName(source)) &&
    !words.has(stemOf(source)) &&
    !gathering.some((scope) => source.startsWith(scope));
}
