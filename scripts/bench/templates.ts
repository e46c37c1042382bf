// A template-heavy hierarchy at one and ten times its size, to show how cost grows with it.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { addingMembers, commitEdits } from './library.js';
import { Bench, quantile, rounded } from './runs.js';

const COMPONENTS = 200;
const SUBCLASSES_OF_EACH = 4;

const COMMON = {
  'root.h': '#pragma once\nclass Root {\n public:\n  virtual ~Root();\n  void update(int step);\n};\n',
  'traits.h': `#pragma once
template <int N> struct Space { using Coord = double[N]; using Real = double; };
template <class T> struct Traits { using Real = typename T::Real; };
template <class Base> struct Counted : Base { int count; };
template <class T> struct Part0 : Root { using Types = T; using Real = typename Traits<T>::Real; using Self = Part0<T>; };
`,
};

/** Each derives through a mixin and aliases, hands member types down, and has a specialisation and named instantiations. */
function component(index: number): string {
  const parent = Math.floor((index - 1) / SUBCLASSES_OF_EACH);
  const isLeaf = index % 50 === 0;
  return `#pragma once
#include "root.h"
#include "${parent ? `part${parent}.h` : 'traits.h'}"
template <class T> using Parent${index} = ${index % 3 ? `Part${parent}<T>` : `typename Part${parent}<T>::Self`};
template <class T> struct Part${index} : Parent${index}<T> {
  using Inherit = Parent${index}<T>;
  using Self = Part${index}<T>;
  using Types = typename Inherit::Types;
  using Real = typename Inherit::Real;
  void apply${index}(Real factor);
  ${isLeaf ? 'void reset(Real value);' : ''}
};
struct Tag${index} { using Real = float; };
template <> struct Traits<Tag${index}> { using Real = long double; };
using Part${index}In3d = Counted<Part${index}<Space<3>>>;
struct Tagged${index} : Part${index}<Tag${index}> {};
`;
}

function measure(count: number, runs: number): Record<string, number> {
  return Bench.using((bench) => {
    mkdirSync(join(bench.repo, 'lib'));
    const parts = Array.from({ length: count }, (_, i) => [`part${i + 1}.h`, component(i + 1)] as const);
    for (const [name, text] of [...Object.entries(COMMON), ...parts])
      writeFileSync(join(bench.repo, 'lib', name), text);
    bench.commitBase();
    const head = commitEdits(bench.repo, [['lib/root.h', addingMembers('void reset();')]]);
    const all = Array.from({ length: runs }, () => bench.cold(() => bench.review(head)));
    if (!all[0]!.stdout.includes('hidden-overload')) throw new Error('the change to the root was not followed');
    const median = (key: 'seconds' | 'megabytes') =>
      quantile(
        all.map((run) => run[key]),
        0.5,
      );
    return { headers: count, 'median s': rounded(median('seconds')), 'peak MB': Math.round(median('megabytes')) };
  });
}

export function measureTemplates(runs: number): void {
  console.log('A new function in the root of a template-heavy hierarchy, cold');
  console.table({ 'one time': measure(COMPONENTS, runs), 'ten times': measure(10 * COMPONENTS, runs) });
}
