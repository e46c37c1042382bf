// The yardstick for a scan: tree-sitter alone, on one core, over every header in the current repository.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import Parser from 'tree-sitter';
import cpp from 'tree-sitter-cpp';

const parser = new Parser();
parser.setLanguage(cpp);
for (const path of execFileSync('git', ['ls-files', '-z'], { encoding: 'utf8', maxBuffer: 2 ** 28 }).split('\0')) {
  if (!/\.(?:h|hh|hpp|inc|def)$/.test(path)) continue;
  const text = readFileSync(path, 'utf8');
  parser.parse(text, undefined, { bufferSize: text.length + 2 });
  // Trees are freed only between turns of the event loop.
  await setImmediate();
}
