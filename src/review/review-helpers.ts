// The main thread's side of sharing a review's classes with other threads.
import type { Tinypool } from 'tinypool';
import type { Model } from '../cpp/model.js';
import { sharedCells, spareCores, startPool } from '../support/threads.js';
import type { Target } from './compare/inspection.js';
import type { ClassAddress, QuietClasses, ShareSetup, WaveShare } from './review-share.js';

/** Each holds two models of its own. */
const MOST_HELPERS = 3;
/** A helper takes a second or two to open the change and warm up, which a shorter review does not repay. */
const USUAL_SOLO_MS = 4000;
const FEWEST_CLASSES = 8;

export class ReviewHelpers {
  private pool: Tinypool | undefined;
  private readonly dismissal = sharedCells(1);
  private readonly threads = Math.min(spareCores(), MOST_HELPERS);
  private readonly running: Promise<unknown>[] = [];
  private wave: { targets: readonly Target[]; claims: Int32Array; quiet?: Promise<QuietClasses> } | undefined;
  private soloUntil = Infinity;

  constructor(
    private readonly model: Model,
    private readonly script: string,
    private readonly setup: Omit<ShareSetup, 'dismissal'>,
    private readonly soloMs = USUAL_SOLO_MS,
  ) {}

  /**
   * Where another thread has found no new fault in the target, the ids of its old ones. Otherwise it is this thread's to
   * check. Ask for each target of a wave in turn.
   */
  async verdictOn(targets: readonly Target[], at: number): Promise<string[] | undefined> {
    this.soloUntil = Math.min(this.soloUntil, performance.now() + this.soloMs);
    if (this.wave?.targets !== targets) this.wave = { targets, claims: sharedCells(targets.length) };
    const { wave } = this;
    const isWorthSharing =
      this.threads > 0 && targets.length - at >= FEWEST_CLASSES && performance.now() >= this.soloUntil;
    if (isWorthSharing && !wave.quiet) {
      this.pool ??= await startPool(this.script, this.threads, {
        workerData: { ...this.setup, dismissal: this.dismissal },
      });
      wave.quiet = this.share({ classes: targets.map((each) => this.addressOf(each)), claims: wave.claims }, this.pool);
      this.running.push(wave.quiet);
    }
    return Atomics.exchange(wave.claims, at, 1) ? (await wave.quiet)?.get(at) : undefined;
  }

  /** A thread that is ended inside the native parser may take the process with it, so each is let finish its class. */
  async close(): Promise<void> {
    Atomics.store(this.dismissal, 0, 1);
    this.wave?.claims.fill(1);
    await Promise.all(this.running);
    await this.pool?.destroy();
  }

  /** What a thread fails to answer is checked by this one. */
  private async share(wave: WaveShare, pool: Tinypool): Promise<QuietClasses> {
    const results = await Promise.allSettled(Array.from({ length: this.threads }, () => pool.run(wave)));
    return new Map(results.flatMap((each) => (each.status === 'fulfilled' ? [...(each.value as QuietClasses)] : [])));
  }

  private addressOf({ path, name, focus, instance, alias, namedAt }: Target): ClassAddress | undefined {
    const position = alias || namedAt ? -1 : this.model.classes.inFile(path).indexOf(instance);
    return position < 0 ? undefined : { path, name, focus, position };
  }
}
