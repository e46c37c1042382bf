import { setFlagsFromString } from 'node:v8';

/** Later versions are untried, and V8 complains aloud of a flag that it has dropped. */
const NEWEST_KNOWN_V8 = 13;

const SMALL_RUN_CHARACTERS = 500_000;

let isTuned = false;
let parsed = 0;

/**
 * For a process that does one review and ends. In a second or two, inlining costs V8's optimiser more than it saves,
 * and a growing nursery costs more in page faults than it saves in collections. Call this after loading modules: a
 * changed flag makes Node compile its own from source.
 */
export function tuneForShortRun(): void {
  isTuned = parseInt(process.versions.v8) <= NEWEST_KNOWN_V8;
  if (isTuned) setFlagsFromString('--no-turbo-inlining --semi-space-growth-factor=1');
}

/** The summaries of many files outlive a small nursery, which then costs more than it saves. */
export function noteParsed(characters: number): void {
  const wasSmall = parsed <= SMALL_RUN_CHARACTERS;
  parsed += characters;
  if (isTuned && wasSmall && parsed > SMALL_RUN_CHARACTERS) setFlagsFromString('--semi-space-growth-factor=8');
}

/** Gives V8 its defaults back, when the run turns out to be long. */
export function expectLongRun(): void {
  if (isTuned) setFlagsFromString('--turbo-inlining --semi-space-growth-factor=2');
  isTuned = false;
}
