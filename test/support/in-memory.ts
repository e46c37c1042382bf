// A change with no repository behind it, for the property tests that review thousands.
import { createHash } from 'node:crypto';

const idOf = (text) => createHash('sha1').update(text).digest('hex');

/** By longest common subsequence, which is quick enough for small files. */
function editsBetween(before, after) {
  const [olds, news] = [before, after].map((text) => (text === undefined ? [] : text.split('\n')));
  const common = Array.from({ length: olds.length + 1 }, () => new Uint16Array(news.length + 1));
  for (let i = olds.length - 1; i >= 0; i--)
    for (let j = news.length - 1; j >= 0; j--)
      common[i][j] = olds[i] === news[j] ? common[i + 1][j + 1] + 1 : Math.max(common[i + 1][j], common[i][j + 1]);
  const edits = [];
  for (let i = 0, j = 0, edit; i < olds.length || j < news.length;) {
    if (i < olds.length && olds[i] === news[j]) {
      [i, j, edit] = [i + 1, j + 1, undefined];
      continue;
    }
    if (!edit) edits.push((edit = { beforeStart: i + 1, beforeCount: 0, afterStart: j + 1, afterCount: 0 }));
    if (j === news.length || (i < olds.length && common[i + 1][j] >= common[i][j + 1]))
      [i, edit.beforeCount] = [i + 1, edit.beforeCount + 1];
    else [j, edit.afterCount] = [j + 1, edit.afterCount + 1];
  }
  return edits;
}

export const snapshotOf = (files) => new Map(Object.entries(files).map(([path, text]) => [path, idOf(text)]));

export function blobsOf(...sides) {
  const texts = new Map(sides.flatMap(Object.values).map((text) => [idOf(text), Buffer.from(text)]));
  return {
    stream: async (ids, onBlob) => ids.forEach((id) => onBlob(id, texts.get(id))),
    readSync: (ids) => new Map(ids.map((id) => [id, texts.get(id)])),
  };
}

export function changeInMemory(before, after) {
  const files = Object.keys({ ...before, ...after })
    .filter((path) => before[path] !== after[path])
    .map((path) => ({
      ...(path in before && { beforePath: path }),
      ...(path in after && { afterPath: path }),
      edits: editsBetween(before[path], after[path]),
    }));
  const same = (place) => place;
  return {
    before: snapshotOf(before),
    after: snapshotOf(after),
    blobs: blobsOf(before, after),
    files,
    toHead: same,
    toMergeBase: same,
    toBaseTip: same,
    notices: [],
  };
}
