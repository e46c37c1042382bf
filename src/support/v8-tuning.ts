import { readdirSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';
import { setFlagsFromString } from 'node:v8';

/** Later versions are untried, and V8 complains aloud of a flag that it has dropped. */
const NEWEST_KNOWN_V8 = 13;

const SMALL_RUN_CHARACTERS = 500_000;

/** In a second or two, these cost V8's optimiser more than they save. Without them its code comes sooner. */
const SLOW_PASSES = [
  'inlining',
  'escape',
  'load-elimination',
  'store-elimination',
  'loop-peeling',
  'loop-variable',
  'move-optimization',
];

const HELPERS_NICENESS = 10;
const LOWEST_PRIORITY = 19;

const isKnown = (): boolean => parseInt(process.versions.v8) <= NEWEST_KNOWN_V8;

let isTuned = false;
let parsed = 0;

/** V8 optimises on four threads however few cores there are, and they keep the main thread waiting. Linux can rank them. */
function putMainThreadFirst(): void {
  try {
    const lower = Math.min(getPriority() + HELPERS_NICENESS, LOWEST_PRIORITY);
    for (const thread of readdirSync('/proc/self/task').map(Number))
      if (thread !== process.pid) setPriority(thread, lower);
  } catch {
    // Elsewhere it only costs time.
  }
}

/**
 * For a process that does one review and ends. A growing nursery costs it more in page faults than it saves in
 * collections, and declarations come in more shapes than the four for which V8 keeps a fast path. Call this after
 * loading modules: a changed flag makes Node compile its own from source.
 */
export function tuneForShortRun(): void {
  putMainThreadFirst();
  isTuned = isKnown();
  const passes = SLOW_PASSES.map((pass) => `--no-turbo-${pass}`).join(' ');
  if (isTuned) setFlagsFromString(`${passes} --semi-space-growth-factor=1 --max-valid-polymorphic-map-count=10`);
}

/** The listing of a large tree, and the indexes and summaries of many files, outlive a small nursery, which then costs more than it saves. */
export function noteParsed(characters: number): void {
  const wasSmall = parsed <= SMALL_RUN_CHARACTERS;
  parsed += characters;
  if (isTuned && wasSmall && parsed > SMALL_RUN_CHARACTERS) setFlagsFromString('--semi-space-growth-factor=8');
}

/** Inlining does not pay in a scan either. Left alone, V8 lets the heap grow to four times what is alive. */
export function tuneForScan(): void {
  if (isKnown()) setFlagsFromString('--no-turbo-inlining --heap-growing-percent=80');
}
