import fc from 'fast-check';
import picomatch from 'picomatch';
import { describe, expect, it } from 'vitest';
import { DEFAULT_CONFIG } from '../../src/config/config.js';
import { CONFIG_PATH, loadChangeConfig, loadConfig, type ConfigHost } from '../../src/config/load.js';
import { openChange } from '../../src/repository/git/open-change.js';
import { TestRepo } from '../support/git.js';

const ruleIds = ['hidden-overload', 'shadowed-field', 'pimpl-copy'];

const FULL = `rules:
  shadowed-field: off # noisy
  hidden-overload:
    severity: error
    ignore-classes: ["legacy::*"]
    ignore-members: [create]
ignore: ["third_party/**"]
include-dirs: [include]
defines: { USE_GPU: 1, MY_API: "" }
pimpl-pointers: { "util::ImplPtr": deep }
fail-on: error
max-comments: 5
drafts: true
comment-on: error
review-vendored: true
dependencies:
  - { repo: acme/codec, ref: v2 }
share-with: ["acme/tools-*"]
qt: 6
`;

const FULL_CONFIG = {
  rules: {
    'shadowed-field': { severity: 'off', ignoreClasses: [], ignoreMembers: [] },
    'hidden-overload': { severity: 'error', ignoreClasses: ['legacy::*'], ignoreMembers: ['create'] },
  },
  ignore: ['third_party/**'],
  includeDirs: ['include'],
  defines: { USE_GPU: '1', MY_API: '' },
  pimplPointers: { 'util::ImplPtr': 'deep' },
  failOn: 'error',
  maxComments: 5,
  drafts: true,
  commentOn: 'error',
  reviewVendored: true,
  dependencies: [{ repo: 'acme/codec', ref: 'v2' }],
  shareWith: ['acme/tools-*'],
  qt: '6',
};

type Texts = Record<string, string | Buffer | Error>;

function bytesIn(files: Texts, name: string): Buffer | undefined {
  const content = files[name];
  if (content instanceof Error) throw content;
  return content === undefined ? undefined : Buffer.from(content);
}

const hostWith = (files: Texts): ConfigHost => ({
  isPublic: async () => true,
  owner: 'acme',
  repo: 'widgets',
  readFile: async ({ owner, repo, path }) => bytesIn(files, `${owner}/${repo}:${path}`),
});

const loadFiles = (files: Texts, host?: ConfigHost) => loadConfig((path) => bytesIn(files, path), { ruleIds, host });
const load = (text: string | Buffer, host?: ConfigHost) => loadFiles({ [CONFIG_PATH]: text }, host);

describe('a valid file', () => {
  it.each<[string, string | Buffer]>([
    ['as it is', FULL],
    ['with a byte-order mark', `\ufeff${FULL}`],
    ['with CRLF', FULL.replaceAll('\n', '\r\n')],
    ['in UTF-16', Buffer.from(`\ufeff${FULL}`, 'utf16le')],
    ['in big-endian UTF-16', Buffer.from(`\ufeff${FULL}`, 'utf16le').swap16()],
    ['in Latin-1', Buffer.from(`# é\n${FULL}`, 'latin1')],
    ['between document markers', `---\n${FULL}---\n`],
    ['indented with no-break spaces', FULL.replaceAll('  ', '\u00a0\u00a0')],
    ['with Off', FULL.replace('off', 'Off')],
    ['with false for off', FULL.replace('off', 'false')],
    ['with yes for true', FULL.replace('true', 'Yes')],
    ['with one string for a list', FULL.replace(/\[(.*)\]/g, '$1')],
  ])('is read %s', async (_, text) => {
    expect(await load(text)).toEqual({ config: FULL_CONFIG, problems: [], files: [CONFIG_PATH] });
  });

  it.each(['', '# nothing\n', '---\n', 'rules:\nignore:\n', 'rules:\n  pimpl-copy:\n'])(
    'may be empty: %j',
    async (text) => {
      expect(await load(text)).toMatchObject({ config: DEFAULT_CONFIG, problems: [] });
    },
  );

  it('may end in .yaml, but not next to a .yml', async () => {
    const yaml = { '.github/heirlint.yaml': FULL };
    expect((await loadFiles(yaml)).config).toEqual(FULL_CONFIG);
    expect(await loadFiles({ ...yaml, [CONFIG_PATH]: '' })).toMatchObject({
      config: DEFAULT_CONFIG,
      problems: [{ file: '.github/heirlint.yaml' }],
    });
  });

  it('keeps the spelling of macro values', async () => {
    const { config } = await load('defines: { A: 0x10, B: 1.10, C: true, D: , E: 010, "F(x)": x }');
    expect(config.defines).toEqual({ A: '0x10', B: '1.10', C: '1', D: '', E: '010', 'F(x)': 'x' });
  });

  it.each([
    ['vendor', 'lib/vendor/a.h', 'vendors/a.h'],
    ['vendor/', 'vendor/x/a.h', 'vendor.h'],
    ['/vendor', 'vendor/a.h', 'lib/vendor/a.h'],
    ['./lib/gen', 'lib/gen/a.h', 'x/lib/gen/a.h'],
    ['lib\\gen\\*.h', 'lib/gen/a.h', 'lib/gen/a.cpp'],
    ['*.pb.h', 'a/b.pb.h', 'a/b.h'],
  ])('ignores by %s', async (pattern, ignored, kept) => {
    const matches = picomatch((await load(`ignore: '${pattern}'`)).config.ignore);
    expect([matches(ignored), matches(kept)]).toEqual([true, false]);
  });
});

describe('a mistake', () => {
  it.each<[string, number, string | undefined, RegExp]>([
    ['fail_on: error', 2, 'fail_on', /not a setting\. Did you mean `fail-on`\?/],
    ['colour: red', 2, 'colour', /Choose from `rules`, `ignore`/],
    ['pimpl-copy: off', 2, 'pimpl-copy', /Put it under `rules`/],
    ['rules:\n  hiden-overlod: off', 3, 'rules.hiden-overlod', /not a rule\. Did you mean `hidden-overload`\?/],
    [
      'rules:\n  pimpl-copy: warn',
      3,
      'rules.pimpl-copy',
      /`off`, `note`, `warning` or `error`.*Did you mean `warning`/,
    ],
    ['rules:\n  pimpl-copy:\n    severity: eror', 4, 'rules.pimpl-copy.severity', /Did you mean `error`/],
    ['rules:\n  pimpl-copy:\n    ignore-class: A', 4, 'rules.pimpl-copy.ignore-class', /Did you mean `ignore-classes`/],
    ['rules: [pimpl-copy]', 2, 'rules', /must be a map .*, not a list/],
    ['max-comments: -1', 2, 'max-comments', /whole number.*not `-1`/],
    ['max-comments: many', 2, 'max-comments', /whole number/],
    ['ignore:\n  - a\n  - { b: c }', 4, 'ignore', /must be a path pattern, not a map/],
    ['ignore: "!keep.h"', 2, 'ignore', /does not start with `!`/],
    ['ignore:\n  - **/gen', 3, undefined, /Put it in quotes/],
    ['ignore: “gen”', 2, undefined, /curly quotes/],
    ['defines:\n  2FAST: 1', 3, 'defines.2FAST', /macro name/],
    ['pimpl-pointers:\n  Ptr: shard', 3, 'pimpl-pointers.Ptr', /Did you mean `shared`/],
    ['_extends: a/../b', 2, '_extends', /`owner\/repo`/],
    ['_extends: shared', 2, '_extends', /only the App and `review --post` can read/],
    ['drafts: true', 2, 'drafts', /set twice/],
    ['ignore: ["a', 2, 'ignore', /not valid YAML/],
    ['rules:\n\tpimpl-copy: off', 3, 'rules', /not valid YAML.*Tabs/],
  ])('in %j is named, and the rest applies', async (text, line, key, message) => {
    const { config, problems } = await load(`drafts: true\n${text}\ninclude-dirs: inc\n`);
    expect(problems).toEqual([{ file: CONFIG_PATH, line, key, message: expect.stringMatching(message) }]);
    expect(config).toMatchObject({ drafts: true, includeDirs: ['inc'] });
  });

  it('in the encoding is named where it could change a value', async () => {
    const { problems } = await load(Buffer.from('# é\nignore: généré', 'latin1'));
    expect(problems).toMatchObject([{ line: 2, message: expect.stringContaining('Save the file as UTF-8') }]);
  });

  it('costs neither its neighbours in a list nor those in a rule', async () => {
    const text =
      'rules:\n  pimpl-copy: { severity: loud, ignore-members: [[], a, {}, b], x: 1 }\n  shadowed-field: note';
    const { config, problems } = await load(text);
    expect(problems).toHaveLength(4);
    expect(config.rules).toMatchObject({
      'pimpl-copy': { ignoreMembers: ['a', 'b'] },
      'shadowed-field': { severity: 'note' },
    });
  });

  const aliasBomb = `a0: &a0 [x]\n${Array.from({ length: 30 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]\n`).join('')}`;
  it.each<[string | Buffer, RegExp]>([
    ['just words', /must be a map/],
    ['- a\n- b', /not a list/],
    [Buffer.from([0, 0, 0, 1]), /not text/],
    ['#'.repeat(200_000), /larger than 128 KB/],
    [aliasBomb, /not valid YAML/],
    ['['.repeat(50_000), /not valid YAML/],
    ['ignore: &loop [*loop]', /path pattern/],
  ])('that spoils the whole file leaves the defaults (%#)', async (text, message) => {
    expect(await load(text)).toMatchObject({
      config: DEFAULT_CONFIG,
      problems: [{ message: expect.stringMatching(message) }],
    });
  });

  it('never throws, whatever is typed where', async () => {
    const junk = fc.constantFrom(...'\n\t:-[]{}"\'*&!|>#%?, ', '\n---\n', '<<: ', '__proto__', '~');
    const slips = fc.array(fc.tuple(fc.nat(FULL.length), fc.nat(4), junk), { minLength: 1, maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(slips, async (edits) => {
        const text = edits.reduce(
          (sofar, [at, cut, added]) => sofar.slice(0, at) + added + sofar.slice(at + cut),
          FULL,
        );
        const { config, problems } = await load(text);
        expect(Object.keys(config)).toEqual(Object.keys(DEFAULT_CONFIG));
        for (const { message } of problems) expect(message.split('`').length % 2).toBe(1);
      }),
      { seed: 3, numRuns: 300 },
    );
  });
});

describe('other repositories', () => {
  const OWNERS = `acme/.github:${CONFIG_PATH}`;

  it("give the owner's config to a repository without its own", async () => {
    const host = hostWith({ [OWNERS]: FULL });
    expect(await loadFiles({}, host)).toEqual({ config: FULL_CONFIG, problems: [], files: [OWNERS] });
    expect((await load('', host)).config).toEqual(DEFAULT_CONFIG);
    expect(await loadFiles({}, hostWith({}))).toEqual({ config: DEFAULT_CONFIG, problems: [], files: [] });
  });

  it('are extended in a chain: maps merge and lists are replaced', async () => {
    const host = hostWith({ [OWNERS]: '_extends: other/base:cpp.yaml\ndraft: no', 'other/base:cpp.yaml': FULL });
    const text = '_extends: .github\nignore: gen/**\ndefines: { X: 2 }\nrules: { hidden-overload: note }';
    const { config, problems } = await load(text, host);
    expect(config).toEqual({
      ...FULL_CONFIG,
      ignore: ['gen/**'],
      defines: { ...FULL_CONFIG.defines, X: '2' },
      rules: { ...FULL_CONFIG.rules, 'hidden-overload': { ...FULL_CONFIG.rules['hidden-overload'], severity: 'note' } },
    });
    expect(problems).toMatchObject([{ file: OWNERS, line: 2, key: 'draft' }]);
  });

  it.each<[Texts, RegExp]>([
    [{}, /was not found/],
    [{ [OWNERS]: new Error('Bad Gateway') }, /could not be read \(`Bad Gateway`\)/],
    [{ [OWNERS]: '_extends: .github' }, /circle/],
    [{ [OWNERS]: '_extends: widgets', [`acme/widgets:${CONFIG_PATH}`]: '' }, /circle/],
  ])('that cannot be followed are a problem (%#)', async (files, message) => {
    expect(await load('_extends: .github\ndrafts: true', hostWith(files))).toMatchObject({
      config: { drafts: true },
      problems: [{ key: '_extends', line: 1, message: expect.stringMatching(message) }],
    });
  });
});

it("a change is governed by the base branch's config, and its own version is only checked", async () => {
  const repo = new TestRepo();
  const start = 'drafts: true\n\n\n\nfail-on: error\n';
  repo.diverge(
    { [CONFIG_PATH]: start },
    { [CONFIG_PATH]: `max-comments: 3\n${start}` },
    { [CONFIG_PATH]: `${start}ignore: "**"\nrule: {}\n` },
  );
  const change = await openChange({ repo: repo.dir, base: 'main', head: 'topic' });
  expect(await loadChangeConfig(change, { ruleIds })).toMatchObject({
    config: { maxComments: 3, ignore: [] },
    problems: [{ file: CONFIG_PATH, line: 7, key: 'rule', proposed: true }],
  });
});
