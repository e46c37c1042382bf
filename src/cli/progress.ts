import type { Progress } from '../review/contract/result.js';

/** A terminal has one line that is rewritten; a log gets a line now and then. Quick work shows nothing. */
const TERMINAL_MS = { first: 400, next: 100 };
const LOG_MS = { first: 3000, next: 5000 };

const CLEAR_LINE = '\r\x1b[K';

type Stream = Pick<NodeJS.WriteStream, 'isTTY'> & { write(text: string): unknown };

export async function withProgress<Result>(
  work: (onProgress: (progress: Progress) => void) => Promise<Result>,
  stream: Stream = process.stderr,
): Promise<Result> {
  const rewrites = stream.isTTY && process.env.TERM !== 'dumb';
  const wait = rewrites ? TERMINAL_MS : LOG_MS;
  let due = Date.now() + wait.first;
  let isShown = false;
  try {
    return await work(({ phase, done, total }) => {
      if (Date.now() < due) return;
      due = Date.now() + wait.next;
      isShown = true;
      const text = total ? `${phase} ${done}/${total}` : phase;
      stream.write(rewrites ? CLEAR_LINE + text : `${text}\n`);
    });
  } finally {
    if (rewrites && isShown) stream.write(CLEAR_LINE);
  }
}
