import type { Definition } from '../classes/definitions.js';
import type { FunctionDeclaration } from '../syntax/summary.js';
import { Interpreter } from './interpreter.js';
import { Machine, type Outcome, pointerTo, type Slot } from './machine.js';
import type { OwnershipParts } from './parts.js';
import type { Pimpl } from './pimpl.js';

export type Scenario = 'construction' | 'assignment' | 'self-assignment' | 'destruction';

const MOST_PATHS = 96;

/** Runs a special member on symbolic objects, once for each way through its undecided conditions. Nothing is executed. */
export function trace(
  parts: OwnershipParts,
  pimpl: Pimpl,
  definition: Definition<FunctionDeclaration>,
  scenario: Scenario,
): Outcome[] {
  const isSmart = pimpl.behaviour !== 'raw';
  const outcomes: Outcome[] = [];
  const pending: boolean[][] = [[]];
  for (const choices of pending) {
    const target: Slot = { value: pointerTo(scenario === 'construction' ? 'garbage' : 'own'), isSmart };
    const source: Slot = scenario === 'self-assignment' ? target : { value: pointerTo('theirs'), isSmart };
    const machine = new Machine(target, source, choices);
    const completes = new Interpreter(parts, pimpl, machine).start(definition);
    if (completes) outcomes.push(machine.finish());
    for (let i = choices.length; i < machine.choicesMade && pending.length < MOST_PATHS; i++) {
      pending.push([...choices, ...Array<boolean>(i - choices.length).fill(true), false]);
    }
  }
  return outcomes;
}
