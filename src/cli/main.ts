import { CommanderError } from 'commander';
import { printable } from '../report/printable.js';
import { EXIT_COULD_NOT_RUN } from './output.js';
import { createProgram } from './program.js';

// A reader such as `head` may close the pipe early, which is no failure of ours.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') fail(error);
});

function fail(error: unknown): void {
  const cause = error instanceof Error ? error.message : String(error);
  process.stderr.write(`heirlint: ${printable(cause)}\n`);
  if (process.env.HEIRLINT_DEBUG) console.error(error);
  process.exitCode = EXIT_COULD_NOT_RUN;
}

// Nothing calls process.exit, which would cut off output that a pipe has not yet taken.
createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    if (!(error instanceof CommanderError)) fail(error);
    else if (error.exitCode) process.exitCode = EXIT_COULD_NOT_RUN;
  });
