import { expect, test } from 'vitest';
import { isAfterAccessor, mayMake } from '../../../src/cpp/code/text-tests.js';

test.for([
  ['Disk disk;', true],
  ['return new Disk<Pair<int, int>>(1);', true],
  ['std::make_unique<io::Disk>()', true],
  ['QSharedPointer<Disk>::create()', true],
  ['Disk* a; use(Disk{});', true],
  ['Disk * a; const Disk<int>& b = Disk::shared();', false],
  ['static_cast<Disk*>(p); std::unique_ptr<Disk> q;', false],
  ['RamDisk disk;', false],
])('%s may make a Disk: %s', ([text, expected]) => {
  expect(mayMake(text, 'Disk')).toBe(expected);
});

test.for([
  ['a.put(1)', true],
  ['a ->\n  put(1)', true],
  ['Base::put(1)', true],
  ['a.template put<int>()', true],
  ['put(a.output)', false],
])('%j names `put` as a member: %s', ([text, expected]) => {
  expect(isAfterAccessor(text, 'put')).toBe(expected);
});
