import { setImmediate } from 'node:timers/promises';

const MILLISECONDS_BETWEEN_TURNS = 20;

/** Gives the event loop a turn now and then in a long loop: native syntax trees are freed only between turns. */
export class Pacer {
  private lastTurn = performance.now();

  async breathe(): Promise<void> {
    if (performance.now() - this.lastTurn < MILLISECONDS_BETWEEN_TURNS) return;
    await setImmediate();
    this.lastTurn = performance.now();
  }
}
