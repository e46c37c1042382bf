#!/usr/bin/env node
// Starts the command from the bytecode that the build made, since compiling it takes a tenth of a usual review.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const filename = join(__dirname, 'command.js');

/** V8 would accept that of another release of Node with the same V8, though its heap may be laid out otherwise. */
function bytecode(): Buffer | undefined {
  try {
    return readFileSync(join(__dirname, `command-${process.version}-${process.arch}.bytecode`));
  } catch {
    return undefined;
  }
}

// Without bytecode, or under other flags, V8 compiles the source.
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData: bytecode() });
const start = script.runInThisContext() as (...host: unknown[]) => void;
start(require, filename, (name: string): Promise<unknown> => import(name));
