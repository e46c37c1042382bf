import { setImmediate } from 'node:timers/promises';
import { workerData } from 'node:worker_threads';
import { unpackIndexes } from '../../cpp/lexical/file-index.js';
import type { Profile } from '../../cpp/preprocess/profile.js';
import { IncludeGraph } from './include-graph.js';
import { MacroEnvironment } from './macro-environment.js';
import { NameSearch } from './name-search.js';
import { tablesOf } from './project.js';
import { SummaryMaker } from './summary-maker.js';
import { encodeEntry } from './summary-store.js';

export interface WorkerSetup {
  files: [path: string, blob: string][];
  packed: Uint8Array;
  outside: ReadonlySet<string>;
  profile: Profile;
  includeDirs: readonly string[];
}

export type SummaryTask = { path: string; text: string | undefined }[];

// The pool puts its own data first.
const { files, packed, outside, profile, includeDirs } = (workerData as [unknown, WorkerSetup])[1];
const snapshot = new Map(files);
const tables = tablesOf(files, unpackIndexes(packed, new Map()), outside);
const environment = new MacroEnvironment(
  profile,
  new IncludeGraph(snapshot, tables, includeDirs),
  new NameSearch(snapshot, tables.facts).filesWith,
);
const maker = new SummaryMaker(snapshot, environment, () => undefined);

/** Each file's entry as text. One that needs another file's text is left to the main thread. */
export default async function summariseAll(task: SummaryTask): Promise<(string | undefined)[]> {
  const results: (string | undefined)[] = [];
  for (const { path, text } of task) {
    const entry = text === undefined ? undefined : maker.make(path, text);
    results.push(entry?.inlined.length === 0 ? encodeEntry(entry) : undefined);
    await setImmediate();
  }
  return results;
}
