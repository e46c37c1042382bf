import type { FunctionDeclaration } from '../syntax/summary.js';
import type { Model } from '../model.js';
import type { Routine } from '../classes/definitions.js';
import { Interpreter } from './interpreter.js';
import { Machine, type Outcome, pointerTo, type Slot } from './machine.js';
import type { Pimpl } from './pimpls.js';

export type Scenario = 'construction' | 'assignment' | 'self-assignment' | 'destruction';

const MOST_PATHS = 96;

/** Runs a special member on symbolic objects, once for each way through its undecided conditions. Nothing is executed. */
export function trace(
  model: Model,
  pimpl: Pimpl,
  routine: Routine<FunctionDeclaration>,
  scenario: Scenario,
): Outcome[] {
  const isSmart = pimpl.behaviour !== 'raw';
  const outcomes: Outcome[] = [];
  const pending: boolean[][] = [[]];
  for (const choices of pending) {
    const target: Slot = { value: pointerTo(scenario === 'construction' ? 'garbage' : 'own'), isSmart };
    const source: Slot = scenario === 'self-assignment' ? target : { value: pointerTo('theirs'), isSmart };
    const machine = new Machine(target, source, choices);
    const completes = new Interpreter(model, pimpl, machine).start(routine);
    if (completes) outcomes.push(machine.finish());
    for (let i = choices.length; i < machine.choicesMade && pending.length < MOST_PATHS; i++) {
      pending.push([...choices, ...Array<boolean>(i - choices.length).fill(true), false]);
    }
  }
  return outcomes;
}
