// Folders that hold another project, told by the files that came along with its code.
import type { Snapshot } from '../../repository/git/change.js';
import { unique } from '../../support/collections.js';
import { isCppPath } from '../../support/paths.js';

const LICENCES = ['LICENSE', 'LICENCE', 'COPYING', 'License', 'license'].flatMap((name) => [
  name,
  `${name}.txt`,
  `${name}.md`,
]);

/** Files that work only at the top of a repository. */
const TOP_LEVEL_FILE = /^(.+?)\/(?:\.github\/|\.travis\.yml$|\.?appveyor\.yml$)/;
/** A record of a project's releases or authors, two or more folders down. */
const PROJECT_RECORD = /^(.+\/.+)\/(?:authors|change-?log|changes|news|version)(?:\.(?:txt|md|rst))?$/i;
const CONTRIB_LICENCE = /^((?:.*\/)?contrib\/.+)\/(?:licen[cs]e|copying)(?:[-.][\w.-]+)?$/i;

/** As blob ids. The folder is empty or ends in a slash. */
function licencesIn(snapshot: Snapshot, folder: string): string[] {
  return LICENCES.flatMap((name) => snapshot.get(folder + name) ?? []);
}

export const mayBeContribution = (path: string): boolean => /(?:^|\/)contrib\//i.test(path);

/** `contrib` holds a project's own extras too, but those have no licence of their own. */
export function licensedContributions(snapshot: Snapshot): string[] {
  return unique(
    [...snapshot.keys()].flatMap((path) => (isCppPath(path) ? [] : (CONTRIB_LICENCE.exec(path)?.[1] ?? []))),
  );
}

export function copiedProjects(snapshot: Snapshot): string[] {
  const paths = [...snapshot.keys()];
  const foldersWith = (pattern: RegExp): string[] => unique(paths.flatMap((path) => pattern.exec(path)?.[1] ?? []));
  const own = licencesIn(snapshot, '');
  // The packages of one project share its licence, and its main part is no copy.
  const isStranger = (folder: string): boolean => {
    const licences = licencesIn(snapshot, `${folder}/`);
    if (!own.length || !licences.length || licences.some((blob) => own.includes(blob))) return false;
    const code = paths.filter(isCppPath);
    return code.filter((path) => path.startsWith(`${folder}/`)).length < code.length / 2;
  };
  return [
    ...foldersWith(TOP_LEVEL_FILE).filter((folder) => licencesIn(snapshot, `${folder}/`).length),
    ...foldersWith(PROJECT_RECORD).filter(isStranger),
  ];
}
