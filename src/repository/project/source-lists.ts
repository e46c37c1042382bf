// Which source files a project's build leaves out. A doubt counts as "it may compile it".
import { baseName, folderOf, isSourceFile, stemOf } from '../../support/paths.js';
import type { Snapshot } from '../git/change.js';
import type { BuildFile } from './build-files.js';

const GATHERS_SOURCES = /\*\.(?:c|\[|\$|\*)|\baux_source_directory\b/i;

/** A build that names this share of a repository's sources is its only one. */
const SHARE_OF_A_WHOLE_BUILD = 0.8;

/** True for a file that the build does not name, even by its stem, while it names its neighbours or nearly all others. */
export function unbuiltTest(files: readonly BuildFile[], snapshot: Snapshot): (source: string) => boolean {
  const words = new Set(files.flatMap(({ text }) => text.match(/[\w.+-]+/g) ?? []));
  const gathering = files.filter(({ text }) => GATHERS_SOURCES.test(text)).map(({ scope }) => scope);
  const sources = [...snapshot.keys()].filter(isSourceFile);
  const named = sources.filter((path) => words.has(baseName(path)));
  const listedFolders = new Set(named.map(folderOf));
  const isWholeBuild = named.length >= SHARE_OF_A_WHOLE_BUILD * sources.length;
  return (source) =>
    (isWholeBuild || listedFolders.has(folderOf(source))) &&
    !words.has(baseName(source)) &&
    !words.has(stemOf(source)) &&
    !gathering.some((scope) => source.startsWith(scope));
}
