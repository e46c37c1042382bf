#!/usr/bin/env node
// Starts the command from the bytecode that the build made, since compiling it takes a tenth of a usual review.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const filename = join(__dirname, 'command.js');

function bytecode(): Buffer | undefined {
  try {
    return readFileSync(join(__dirname, 'command.bytecode'));
  } catch {
    return undefined;
  }
}

// V8 refuses the bytecode of another version of itself, and then compiles the source.
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData: bytecode() });
const start = script.runInThisContext() as (...host: unknown[]) => void;
start(require, filename, (name: string): Promise<unknown> => import(name));
