// Makes the command's bundle into what src/cli/launch.ts runs: one function, and its bytecode.
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { parse } from 'acorn';
import { simple } from 'acorn-walk';

/** A script that is not a module cannot `import()`, so it is handed a function that does. */
export function asFunction(code) {
  const starts = [];
  simple(parse(code, { ecmaVersion: 'latest' }), { ImportExpression: ({ start }) => starts.push(start) });
  starts.sort((a, b) => a - b);
  const pieces = [0, ...starts.map((start) => start + 'import'.length)].map((from, i) => code.slice(from, starts[i]));
  // Text that is all ASCII loads faster.
  const ascii = pieces
    .join('importModule')
    .replace(/[\u0080-\uffff]/g, (wide) => `\\u${wide.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `(function (require, __filename, importModule) {${ascii}\n})`;
}

/** Of every function, and not only of those that loading runs. */
export function bytecodeOf(source) {
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename: 'command.js' });
  // The bytecode is accepted only under the flags that are set when it is written.
  setFlagsFromString('--lazy');
  return script.createCachedData();
}
