import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { withProgress } from '../../src/cli/progress.js';

beforeEach(() => void vi.useFakeTimers().stubEnv('TERM', 'xterm'));
afterEach(() => void vi.useRealTimers().unstubAllEnvs());

async function shownOver(seconds: number, isTTY: boolean): Promise<string> {
  let shown = '';
  await withProgress(
    async (onProgress) => {
      for (let done = 0; done <= seconds; done++) {
        onProgress({ phase: 'Parsing', done, total: seconds });
        vi.advanceTimersByTime(1000);
      }
    },
    { isTTY, write: (text) => (shown += text) },
  );
  return shown;
}

it('shows nothing of quick work', async () => expect(await shownOver(0, true)).toBe(''));

it('rewrites one line on a terminal, and clears it', async () =>
  expect(await shownOver(2, true)).toBe('\r\x1b[KParsing 1/2\r\x1b[KParsing 2/2\r\x1b[K'));

it('writes a plain line now and then to a log', async () =>
  expect(await shownOver(9, false)).toBe('Parsing 3/9\nParsing 8/9\n'));
