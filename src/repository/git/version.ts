import { tmpdir } from 'node:os';
import { gitText } from './git.js';

/** The first that takes its settings from the environment alone. An older one ignores them without a word. */
const LEAST = { major: 2, minor: 32 };

let checked: Promise<void> | undefined;

async function check(): Promise<void> {
  const [found, major, minor] = /(\d+)\.(\d+)\S*/.exec(await gitText(['--version'], { dir: tmpdir() })) ?? [];
  if (found && (Number(major) - LEAST.major || Number(minor) - LEAST.minor) < 0)
    throw new Error(`git ${found} is too old; heirlint needs git ${LEAST.major}.${LEAST.minor} or later`);
}

/** Throws where git is missing or too old. */
export const checkGitVersion = (): Promise<void> => (checked ??= check());
