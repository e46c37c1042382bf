import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isStatic } from '../../../src/cpp/types/class-instance.js';
import { modelOf } from '../../support/analysis.js';
import { compile } from '../../support/compiler.js';

const IS_CLANG = !!process.env.CXX?.includes('clang');

// Each declaration's type is a tag of its class, so the compiler also says which one it found.
const NAMES = {
  call: { forms: [(tag) => `${tag} call();`, (tag) => `static ${tag} call();`], use: (tag) => `${tag} x = c.call();` },
  data: { forms: [(tag) => `${tag} data;`, (tag) => `static ${tag} data;`], use: (tag) => `${tag} x = c.data;` },
  type: { forms: [(tag) => `typedef ${tag} type;`], use: (tag, owner) => `${tag} x = ${owner}::type();` },
  item: {
    forms: [() => 'enum { item };'],
    use: (_, __, found) => `static_assert(__is_same(decltype(c.item), decltype(${found}::item)));`,
  },
};

const member = fc.oneof(
  { weight: 6, arbitrary: fc.constant(undefined) },
  { weight: 3, arbitrary: fc.record({ form: fc.nat(1) }) },
  { weight: 1, arbitrary: fc.record({ usingFrom: fc.nat(3) }) },
);
const classShape = fc.record({
  bases: fc.array(fc.record({ pick: fc.nat(20), isVirtual: fc.boolean() }), { minLength: 1, maxLength: 3 }),
  members: fc.record(Object.fromEntries(Object.keys(NAMES).map((name) => [name, member]))),
});

function declare(shapes) {
  const visible = [];
  return shapes.map(({ bases, members }, i) => {
    const picked = i < 2 ? [] : [...new Map(bases.map(({ pick, isVirtual }) => [pick % i, isVirtual]))];
    visible[i] = new Set(picked.flatMap(([base]) => [...visible[base]]));
    const declarations = Object.entries(members).flatMap(([name, choice]) => {
      const sources = picked.filter(([base]) => visible[base].has(name));
      if (!choice || ('usingFrom' in choice && !sources.length)) return [];
      visible[i].add(name);
      return 'form' in choice
        ? NAMES[name].forms.at(-choice.form)(`Tag<${i}>`)
        : `using C${sources[choice.usingFrom % sources.length][0]}::${name};`;
    });
    const clause = picked.map(([base, isVirtual]) => `${isVirtual ? 'virtual ' : ''}C${base}`).join(', ');
    return `struct C${i} ${clause && `: ${clause}`} { ${declarations.join(' ')} };`;
  });
}

function errorsByLine(lines) {
  const { stderr } = compile({ 'all.cpp': lines.join('\n') }, [
    '-fsyntax-only',
    ...(IS_CLANG ? ['-ferror-limit=0'] : []),
    'all.cpp',
  ]);
  return new Map(
    [...stderr.matchAll(/^all\.cpp:(\d+):\d+: error: (.*)/gm)].reverse().map(([, line, text]) => [line - 1, text]),
  );
}

test('lookup in random hierarchies agrees with g++', async () => {
  const samples = fc.sample(fc.array(classShape, { minLength: 5, maxLength: 9 }), { seed: 20, numRuns: 400 });
  const written = samples.map((shapes, i) => `namespace h${i} { ${declare(shapes).join(' ')} }`);
  const prelude = 'template <int> struct Tag {};';
  // A using-declaration of an ambiguous name does not compile.
  const rejected = errorsByLine([prelude, ...written]);
  const source = [prelude, ...written.filter((_, i) => !rejected.has(i + 1))];
  const { model, classes } = await modelOf({ 'all.h': source.join('\n') });

  const queries = [...classes.values()]
    .filter(({ name }) => name !== 'Tag')
    .flatMap((instance) =>
      Object.entries(NAMES).map(([name, { use }]) => {
        const { candidates, subobjects, isAmbiguous } = model.lookup.find(instance, name);
        const found = candidates[0]?.owner ?? instance;
        const isThroughUsing = candidates.some(({ via }) => via.declaration.kind === 'using');
        const declarers = model.hierarchy.withBases(instance).filter((each) => each.membersNamed(name).length);
        const isInherited = found !== instance;
        const isContested = [
          // A using-declaration leads into one of several subobjects: compilers disagree with each other.
          isThroughUsing &&
            (subobjects.length > 1 || subobjects[0].count > 1 || model.hierarchy.isRepeated(instance, found)),
          // g++ merges the subobjects of a static member too early, where that class is both a virtual and a plain base.
          !IS_CLANG &&
            isInherited &&
            declarers.some(
              (each) =>
                model.hierarchy.isRepeated(instance, each) &&
                model.hierarchy
                  .withBases(instance)
                  .some(
                    (root) =>
                      model.hierarchy.isVirtualBase(instance, root) && model.hierarchy.isOrDerivesFrom(root, each),
                  ) &&
                each.membersNamed(name).some(isStatic),
            ),
        ].includes(true);
        // g++ gives up at two clashing declarations, even where a later base dominates both.
        const mayGiveUp = !IS_CLANG && isInherited && !isAmbiguous && declarers.length > 2;
        const code = `void ${name}_${instance.name.replace('::', '_')}(${instance.name}& c) { ${use(`Tag<${found.declaration.name.slice(1)}>`, instance.name, found.name)} }`;
        return {
          code,
          isContested,
          mayGiveUp,
          ours: !candidates.length ? 'absent' : isAmbiguous ? 'ambiguous' : 'found',
        };
      }),
    );
  const errors = errorsByLine([...source, ...queries.map(({ code }) => code)]);
  const verdictOf = (error) =>
    !error
      ? 'found'
      : /ambiguous|multiple base/.test(error)
        ? 'ambiguous'
        : /no member|not a member|no type named/.test(error)
          ? 'absent'
          : error;
  const judged = queries
    .map((query, i) => ({ ...query, theirs: verdictOf(errors.get(source.length + i)) }))
    .filter(({ isContested, mayGiveUp, theirs }) => !isContested && !(mayGiveUp && theirs === 'ambiguous'));

  expect(
    judged
      .filter(({ ours, theirs }) => ours !== theirs)
      .slice(0, 5)
      .map((each) => ({ ...each, hierarchy: written[/h(\d+)/.exec(each.code)[1]] })),
  ).toEqual([]);
  for (const verdict of ['found', 'ambiguous', 'absent'])
    expect(judged.filter(({ ours }) => ours === verdict).length).toBeGreaterThan(250);
  expect(judged.length).toBeGreaterThan(queries.length * 0.9);
});
