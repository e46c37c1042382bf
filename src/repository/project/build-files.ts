// The files of CMake, Meson and Automake, as text without comments.
import { baseName, folderOf } from '../../support/paths.js';
import type { Snapshot } from '../git/change.js';
import type { BlobTexts } from './blob-texts.js';

const FOLDER_BUILD_FILES = ['CMakeLists.txt', 'meson.build', 'Makefile.am'];
/** A file that other build files include, so that its rules may be about any folder. */
const INCLUDED_FILE = /\.(?:cmake|mk|am)$/;

export interface BuildFile {
  folder: string;
  /** The folder that holds all that its rules can be about. */
  scope: string;
  text: string;
}

/** None unless the root has one, since otherwise they are some part's. */
export function buildFilesOf(snapshot: Snapshot, texts: BlobTexts): BuildFile[] {
  if (!FOLDER_BUILD_FILES.some((name) => snapshot.has(name))) return [];
  const isOfFolder = (path: string): boolean => FOLDER_BUILD_FILES.includes(baseName(path));
  const files = [...snapshot].filter(([path]) => isOfFolder(path) || INCLUDED_FILE.test(path));
  texts.prefetch(files.map(([, blob]) => blob));
  return files.map(([path, blob]) => {
    const text = (texts.textOf(blob) ?? '').replace(/#.*/g, '');
    const isCalledElsewhere = !isOfFolder(path) || /^\s*(?:function|macro)\s*\(/im.test(text);
    return { folder: folderOf(path), scope: isCalledElsewhere ? '' : folderOf(path), text };
  });
}
