import { expect, test, vi } from 'vitest';
import { modelOf } from '../../support/analysis.js';

const store = (lifetime) => ({
  'cache.h': '#pragma once\nclass Cache {};\n',
  'store.h': `#pragma once
#include <memory>
class Cache;
class Store {
 public:
  ${lifetime}
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;
 private:
  int size, limit;
  Cache* borrowed;
  std::unique_ptr<Cache> owned;
};\n`,
});

test.for([
  ['Store(); ~Store();', [], false],
  ['Store();', ['destructor'], true],
])(
  "a class that cannot be copied and declares %s exposes %j; its fields' headers are read: %s",
  async ([lifetime, exposed, isRead]) => {
    const { model, classes } = await modelOf(store(lifetime));
    const owner = classes.get('Store');
    const resolving = vi.spyOn(model.resolver, 'typeOfField');
    expect(model.pimpls.flawsOf(owner)).toEqual([]);
    expect(model.pimpls.omissionsOfPimpl(owner)).toEqual([]);
    expect(model.pimpls.exposuresOf(owner, false).map(({ what }) => what)).toEqual(exposed);
    expect(resolving.mock.calls.length > 0).toBe(isRead);
  },
);
