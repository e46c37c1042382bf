import { expect, test } from 'vitest';
import { outline, scan } from '../../support/analysis.js';

const FILES = {
  'src/hash/hash.h': '#pragma once\nclass Hash { public: virtual ~Hash(); };\n',
  'src/hash/all.h': '#pragma once\n#include <lib/hash.h>\n',
  'src/mac/mac.h':
    '#pragma once\n#include <memory>\nclass Hash;\nclass Mac { public: Mac(); ~Mac(); private: std::unique_ptr<Hash> hash; };\n',
};
const including = (lines) => ({ ...FILES, 'src/mac/mac.cpp': `#include "mac.h"\n${lines}\nMac::~Mac() = default;\n` });

test.for([
  ['in a folder that only the build makes', '#include <lib/hash.h>', 0],
  ['through another header in that folder', '#include <lib/all.h>', 0],
  ["in another platform's branch", '#ifdef _WIN32\n#include "../hash/hash.h"\n#endif', 0],
  ['through a header that the build makes beside it', '#include <hash/generated.h>', 0],
  ['nowhere', '#include <lib/other.h>', 1],
])('a source file that includes the state %s', async ([, lines, count]) => {
  expect(outline(await scan(including(lines)))).toHaveLength(count);
});
