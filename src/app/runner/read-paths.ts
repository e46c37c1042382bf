import { CONFIG_PATHS } from '../../config/load.js';
import { GITMODULES } from '../../repository/dependencies/gitmodules.js';
import { baseName, isBuildFile, isCppPath } from '../../support/paths.js';

/** The files that name a repository's own sources. */
export const NAMING_PATHS = [GITMODULES, ...CONFIG_PATHS];

/** Whether a review may read this file. No other is downloaded, merged or compared. */
export const isRead = (path: string): boolean =>
  isCppPath(path) || isBuildFile(path) || baseName(path) === '.gitattributes' || NAMING_PATHS.includes(path);
