import { spawn, spawnSync, type ChildProcess, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { devNull } from 'node:os';

export interface GitOptions {
  /** A working tree, a folder inside one, or a bare repository. */
  dir: string;
  /** Added to the environment. A token belongs here, as `GIT_CONFIG_*`, where no process list shows it. */
  env?: NodeJS.ProcessEnv;
  input?: string;
  /** Exit statuses besides 0 that are an answer and no failure. */
  allow?: number[];
  signal?: AbortSignal;
}

export class GitError extends Error {
  constructor(
    command: string | undefined,
    readonly stderr: string,
  ) {
    const cause = /^(?:fatal|error): (.*)$/m.exec(stderr)?.[1] ?? stderr.trim().split('\n')[0];
    super(`git ${command} failed: ${cause || 'it ended without a message'}`);
  }
}

const MAX_SYNC_OUTPUT_BYTES = 256 * 2 ** 20;

const NO_PROGRAMS = ['-c', `core.hooksPath=${devNull}`, '-c', 'core.fsmonitor=false'];

/** Git sets some of these for a hook, where they would point us at another repository than the one asked for. */
const REDIRECTING_VARIABLE = /^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|PREFIX|EXTERNAL_DIFF|DIFF_OPTS)$/;

function environment(extra: NodeJS.ProcessEnv = {}): NodeJS.ProcessEnv {
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !REDIRECTING_VARIABLE.test(name))),
    LC_ALL: 'C',
    GIT_TERMINAL_PROMPT: '0',
    GIT_OPTIONAL_LOCKS: '0',
    // Caches are keyed by blob id, so an id must always give the same bytes.
    GIT_NO_REPLACE_OBJECTS: '1',
    ...extra,
  };
}

/** An environment that gives git these settings, on top of those that it has already. */
export function withSettings(env: NodeJS.ProcessEnv = {}, settings: Record<string, string>): NodeJS.ProcessEnv {
  const result = { ...env };
  let count = Number(env.GIT_CONFIG_COUNT ?? process.env.GIT_CONFIG_COUNT ?? 0);
  for (const [key, value] of Object.entries(settings)) {
    result[`GIT_CONFIG_KEY_${count}`] = key;
    result[`GIT_CONFIG_VALUE_${count}`] = value;
    result.GIT_CONFIG_COUNT = String(++count);
  }
  return result;
}

const fullArguments = (args: readonly string[], dir: string): string[] => ['-C', dir, ...NO_PROGRAMS, ...args];

const explainSpawnFailure = (error: NodeJS.ErrnoException): Error =>
  error.code === 'ENOENT' ? new Error('git is not installed, or is not on the PATH') : error;

export interface RunningGit {
  process: ChildProcessWithoutNullStreams;
  /** Resolves when git has ended: to nothing, or to why it failed. */
  failure: Promise<Error | undefined>;
}

export function startGit(args: readonly string[], { dir, env, input, allow, signal }: GitOptions): RunningGit {
  const child = spawn('git', fullArguments(args, dir), { env: environment(env), signal });
  let stderr = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr = (stderr + text).slice(-8192)));
  // Git may end before it has read its input; its exit status then says why.
  child.stdin.on('error', () => undefined).end(input);
  const failure = new Promise<Error | undefined>((resolve) => {
    child.on('error', (error) => resolve(explainSpawnFailure(error)));
    child.on('close', (status) =>
      resolve(status === 0 || allow?.includes(status ?? -1) ? undefined : new GitError(args[0], stderr)),
    );
  });
  return { process: child, failure };
}

/** For a dialogue: its input stays open, and its complaints go nowhere. */
export const spawnQuietGit = (args: readonly string[], { dir, env }: GitOptions): ChildProcess =>
  spawn('git', fullArguments(args, dir), { env: environment(env), stdio: ['pipe', 'pipe', 'ignore'] });

/** Hands on each chunk until git ends, however it ends. Iterating the stream would copy the chunks together. */
export function readOutput(
  { process: child, failure }: RunningGit,
  onChunk: (chunk: Buffer) => void,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    child.stdout.on('data', (chunk: Buffer) => {
      try {
        onChunk(chunk);
      } catch (error) {
        child.stdout.destroy();
        child.kill();
        reject(error as Error);
      }
    });
    void failure.then(resolve);
  });
}

/** Runs git with hooks and the file-system monitor off, and gives its output. */
export async function git(args: readonly string[], options: GitOptions): Promise<Buffer> {
  const running = startGit(args, options);
  const chunks: Buffer[] = [];
  running.process.stdout.on('data', (chunk: Buffer) => chunks.push(chunk));
  const failure = await running.failure;
  if (failure) throw failure;
  return Buffer.concat(chunks);
}

export async function gitText(args: readonly string[], options: GitOptions): Promise<string> {
  return (await git(args, options)).toString();
}

/** Gives whatever git wrote, also where it then failed. */
export function tryGitSync(args: readonly string[], options: GitOptions): { output: Buffer; failure?: Error } {
  const { stdout, stderr, status, error } = spawnSync('git', fullArguments(args, options.dir), {
    env: environment(options.env),
    input: options.input,
    maxBuffer: MAX_SYNC_OUTPUT_BYTES,
  });
  const output = stdout ?? Buffer.alloc(0);
  if (status === 0 || options.allow?.includes(status ?? -1)) return { output };
  return { output, failure: error ? explainSpawnFailure(error) : new GitError(args[0], stderr.toString()) };
}

export function gitSync(args: readonly string[], options: GitOptions): Buffer {
  const { output, failure } = tryGitSync(args, options);
  if (failure) throw failure;
  return output;
}

/** The fields of output written with `-z`. */
export const splitFields = (output: string): string[] => output.split('\0').slice(0, -1);
