import { expect, test } from 'vitest';
import { hierarchy, modelOf, outline, review, scan } from '../../support/analysis.js';

const KIT = { 'kit/view.h': 'namespace kit { struct Brush; struct View { virtual void paint(Brush&); }; }\n' };
const knob = (base) => `#include <Generated.h>\nstruct Knob : ${base} {\n  void paint(Brush&);\n};\n`;

test.for([
  ['the only class of that name', KIT, 'View', 'kit::View'],
  ['a class in a nested namespace', { 'f.h': 'namespace kit::dsp { struct Gain {}; }' }, 'dsp::Gain', 'kit::dsp::Gain'],
  ['a nested class', { 'f.h': 'namespace kit { struct Dial { struct Ear {}; }; }' }, 'Dial::Ear', 'kit::Dial::Ear'],
  ['nothing where two fit', { ...KIT, 'other.h': 'namespace other { struct View {}; }' }, 'View', undefined],
  ['nothing from another source file', { 'f.cpp': 'namespace kit { struct View {}; }' }, 'View', undefined],
  ['nothing that comes later', { 'f.h': '#include "knob.h"\nnamespace py { struct View {}; }' }, 'View', undefined],
  ['nothing for a name from the global namespace', KIT, '::View', undefined],
  ["nothing for the standard's names", { 'f.h': 'namespace kit { struct exception {}; }' }, 'exception', undefined],
])('an unseen directive brings in %s', async ([, files, base, expected]) => {
  const { classes } = await hierarchy({ ...files, 'knob.h': knob(base) });
  const { bases } = classes.find(({ name }) => name === 'Knob');
  expect(bases.find(({ resolved }) => resolved)?.name).toBe(expected);
});

test('a change to that class reaches the subclass', async () => {
  const changed = { 'kit/view.h': KIT['kit/view.h'].replace('Brush&', 'Brush&, int') };
  expect(outline(await review({ ...KIT, 'knob.h': knob('View') }, changed))).toEqual([
    'lost-override Knob kit/view.h:1',
  ]);
});

test('a missing header with the name of the base is where the base comes from', async () => {
  const { classes } = await hierarchy({ ...KIT, 'knob.h': `#include <gui/View.hpp>\n${knob('View')}` });
  expect(classes.find(({ name }) => name === 'Knob').bases).toMatchObject([{ resolved: false }]);
});

test('an opened namespace comes before a global class that the file does not include', async () => {
  const files = { 'kit/view.h': 'namespace kit { struct Brush {}; struct View { virtual void paint(Brush&); }; }\n' };
  const result = await scan({ ...files, 'other.h': 'struct Brush {};\n', 'knob.h': knob('View') });
  expect(outline(result)).toEqual([]);
});

test('a using-directive names a namespace, though a class nearby has that name', async () => {
  const code =
    'namespace ops { struct Add {}; }\nnamespace lib { struct ops; using namespace ops; struct Sum : Add {}; }\n';
  const { model, classes } = await modelOf({ 'a.h': code });
  expect(model.hierarchy.basesOf(classes.get('lib::Sum')).map(({ base }) => base?.name)).toEqual(['ops::Add']);
});
