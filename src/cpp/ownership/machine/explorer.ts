// Runs a sequence once for each way through its undecided conditions. Nothing is executed.
import type { Focus } from './natures.js';
import { Path } from './path.js';
import { BUDGET, type Misuse, Run, Stop } from './run.js';

export interface Attempt<Result> {
  run: Run;
  /** Set where the sequence ran to its end. */
  result?: Result | undefined;
  stop?: Misuse | 'exits' | 'unknown';
}

/** A class needs more paths or steps than it may have. */
export class OverBudget extends Error {}

/** A path that throws or aborts counts neither for a fault nor against it. */
type Verdict<Proof> = { proof: Proof } | 'unproved' | 'void';

export class Explorer {
  private readonly budget = { steps: BUDGET.stepsPerClass as number };

  constructor(readonly focus: Focus) {}

  attempt<Result>(work: (run: Run) => Result, script: readonly boolean[] = [], isGeneric = false): Attempt<Result> {
    const run = new Run(this.focus, new Path(script, isGeneric), this.budget, isGeneric);
    try {
      return { run, result: work(run) };
    } catch (signal) {
      if (!(signal instanceof Stop)) throw signal;
      if (signal.reason === 'budget') throw new OverBudget(`${BUDGET.stepsPerClass} steps`);
      return { run, stop: signal.reason };
    }
  }

  /**
   * What `judge` finds for some choice of the user's own arguments, however each unknown condition falls. The first
   * path of a sound class settles it.
   */
  prove<Result, Proof>(
    work: (run: Run) => Result,
    judge: (attempt: Attempt<Result>) => Proof | undefined,
  ): Proof | undefined {
    let paths = 0;
    const settle = (script: readonly boolean[]): Verdict<Proof> => {
      if (++paths > BUDGET.pathsPerSequence) throw new OverBudget(`${BUDGET.pathsPerSequence} paths`);
      const attempt = this.attempt(work, script);
      const proof = attempt.stop === 'exits' || attempt.stop === 'unknown' ? undefined : judge(attempt);
      let verdict: Verdict<Proof> = proof !== undefined ? { proof } : attempt.stop === 'exits' ? 'void' : 'unproved';
      const { choices } = attempt.run.path;
      for (let i = choices.length - 1; i >= script.length; i--) {
        const { isFree, outcome } = choices[i]!;
        const settles = (each: Verdict<Proof>): boolean => (isFree ? typeof each === 'object' : each === 'unproved');
        if (settles(verdict)) continue;
        const other = settle([...choices.slice(0, i).map((each) => each.outcome), !outcome]);
        if (verdict === 'void' || settles(other)) verdict = other;
      }
      return verdict;
    };
    const verdict = settle([]);
    return typeof verdict === 'object' ? verdict.proof : undefined;
  }

  /** Enough paths to take each condition both ways. */
  cover<Result>(work: (run: Run) => Result, isGeneric = false): Attempt<Result>[] {
    const taken = [new Set<object>(), new Set<object>()] as const;
    const pending: { script: boolean[]; at?: object }[] = [{ script: [] }];
    const attempts: Attempt<Result>[] = [];
    for (const { script, at } of pending) {
      if (at && taken[+script.at(-1)!]!.has(at)) continue;
      if (attempts.length >= BUDGET.pathsPerSequence) throw new OverBudget(`${BUDGET.pathsPerSequence} paths`);
      const attempt = this.attempt(work, script, isGeneric);
      attempts.push(attempt);
      const { choices } = attempt.run.path;
      for (const [i, choice] of choices.entries()) {
        const isNew = !taken[+choice.outcome]!.has(choice.at);
        taken[+choice.outcome]!.add(choice.at);
        if (isNew)
          pending.push({
            script: [...choices.slice(0, i).map((each) => each.outcome), !choice.outcome],
            at: choice.at,
          });
      }
    }
    return attempts;
  }
}
