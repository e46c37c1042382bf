// Preloaded through NODE_OPTIONS. While the home folder has a file `spoil`, each analysis crashes or hangs as it says.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isMainThread } from 'node:worker_threads';

const order = join(process.env.HOME, 'spoil');
if (isMainThread && process.argv[1].endsWith('analysis-worker.js') && existsSync(order)) {
  if (readFileSync(order, 'utf8') === 'crash') process.kill(process.pid, 'SIGSEGV');
  // The first answer is the moment at which the watchdog is sure to be running.
  process.send = () => {
    writeFileSync(join(process.env.HOME, 'hanging'), String(process.pid));
    for (;;);
  };
}
