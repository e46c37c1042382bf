// What the benchmark runs on: a folder of headers as a git repository, and the changes that it makes there.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Where the changes go. */
export interface Landmarks {
  /** The header of a class with few subclasses, and a function that the class inherits. */
  leaf: string;
  inherited: string;
  /** The header of the class with most subclasses. */
  root: string;
  /** The header of a macro that nearly every file uses, and that macro. */
  macros: string;
  macro: string;
}

const GENERATED_HEADERS = 2000;
const SUBCLASSES_OF_EACH = 4;
const FUNCTIONS_IN_EACH = 30;

export const git = (dir: string, ...args: string[]): string =>
  execFileSync('git', ['-C', dir, '-c', 'user.name=bench', '-c', 'user.email=bench@example.invalid', ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  }).trim();

const headerOf = (index: number): string => `lib/part${index % 20}/node${index}.h`;

function generatedHeader(index: number): string {
  const parent = index ? Math.floor((index - 1) / SUBCLASSES_OF_EACH) : undefined;
  const functions = Array.from({ length: FUNCTIONS_IN_EACH }, (_, i) => {
    const parameters = ['int count', 'const std::string& name', 'Node0* other', 'double scale = 1.0'].slice(0, i % 5);
    const body = i % 3 ? ';' : ` {\n    return items_.empty() ? ${i} : items_.front() + ${index};\n  }`;
    return `  /// Gives value ${i}, or a default where there are no items.\n  int value${index}_${i}(${parameters.join(', ')}) const${body}`;
  });
  return `#pragma once
#include <string>
#include <vector>
#include "${parent === undefined ? 'lib/export.h' : headerOf(parent)}"
namespace lib {
class LIB_API Node${index}${parent === undefined ? '' : ` : public Node${parent}`} {
 public:
  virtual ~Node${index}();
  ${index ? 'void accept(int depth) override;' : 'virtual void accept(int depth);\n  std::string name() const;'}
${functions.join('\n')}
 private:
  std::vector<int> items_;
};
}
`;
}

/** One tree of classes, each in a header of its own. */
export function generateLibrary(dir: string): Landmarks {
  const write = (path: string, text: string): void => {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), text);
  };
  write('lib/export.h', '#pragma once\n#define LIB_API\n');
  for (let index = 0; index < GENERATED_HEADERS; index++) write(headerOf(index), generatedHeader(index));
  const leaf = headerOf(GENERATED_HEADERS - 1);
  return { leaf, inherited: 'name', root: headerOf(0), macros: 'lib/export.h', macro: 'LIB_API' };
}

/** Gives the new text of a file, or undefined where it has no place for the edit. */
export type Edit = (text: string) => string | undefined;

/** Adds members to the first class that starts and ends at the start of a line. */
export const addingMembers =
  (members: string): Edit =>
  (text) => {
    const start = text.search(/^class [^;{]*\{$/m);
    const end = start < 0 ? -1 : text.indexOf('\n};', start);
    return end < 0 ? undefined : `${text.slice(0, end)}\npublic: ${members}${text.slice(end)}`;
  };

export const redefining =
  (macro: string): Edit =>
  (text) =>
    `${text}\n#undef ${macro}\n#define ${macro} __attribute__((cold))\n`;

/** A commit on top of `base` with the first `count` edits that apply. The working tree is left at `base`. */
export function commitEdits(dir: string, edits: [path: string, edit: Edit][], count = edits.length): string {
  let made = 0;
  for (const [path, edit] of edits) {
    const text = made < count ? edit(readFileSync(join(dir, path), 'latin1')) : undefined;
    if (text === undefined) continue;
    writeFileSync(join(dir, path), text, 'latin1');
    made++;
  }
  if (made < count) throw new Error(`only ${made} of ${count} files have a class to edit`);
  const commit = git(dir, 'stash', 'create');
  git(dir, 'reset', '--quiet', '--hard');
  return commit;
}
