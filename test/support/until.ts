import { setTimeout as sleep } from 'node:timers/promises';

/** Polls until the probe gives something. The deadline only ends a hang; nothing is measured against it. */
export async function until<T>(what: string, probe: () => T | Promise<T>, deadlineMs = 90_000) {
  for (const end = Date.now() + deadlineMs; Date.now() < end; await sleep(20)) {
    const value = await probe();
    if (value) return value as Exclude<T, false | undefined | null>;
  }
  throw new Error(`Gave up waiting for ${what}`);
}
