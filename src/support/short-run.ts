import { setFlagsFromString } from 'node:v8';

/**
 * For a process that does one review and ends. Inlining makes V8's optimiser cost more than it saves in a second or
 * two. Call this after loading modules: a changed flag makes Node compile its own from source.
 */
export function tuneForShortRun(): void {
  setFlagsFromString('--no-turbo-inlining');
}
