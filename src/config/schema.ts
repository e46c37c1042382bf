import { z } from 'zod';
import { DEFAULT_CONFIG } from './config.js';

// The one definition of the config file: it validates, and it generates the JSON Schema. Each `error` completes the
// sentence "It must be ...". Numbers arrive as they were spelled, so that a macro's `0x10` or `1.10` stays as it is.

export const EXTENDS_FORM = /^(?:([A-Za-z\d][\w-]*)\/)?(?!\.\.?(?::|$))([\w.-]+)(?::(?!.*\.\.)([\w./-]+\.ya?ml))?$/;

/** Takes any letter case, and some other ways to say the same. */
function lenient<Schema extends z.ZodType>(
  schema: Schema,
  synonyms: Record<string, unknown> = {},
): z.ZodType<z.output<Schema>> {
  return z.preprocess((value) => {
    if (typeof value !== 'string' && typeof value !== 'boolean') return value;
    const word = String(value).trim().toLowerCase();
    return Object.hasOwn(synonyms, word) ? synonyms[word] : word;
  }, schema);
}

const meaning = (value: unknown, ...words: string[]): Record<string, unknown> =>
  Object.fromEntries(words.map((word) => [word, value]));

function listOf(item: z.ZodType<string>, what: string): z.ZodType<string[]> {
  return z.union([z.array(item), item.transform((one) => [one])], { error: `${what}, or a list of them` });
}

const text = (what: string): z.ZodString => z.string({ error: what }).trim().min(1, { error: what });

const names = (what: string): z.ZodType<string[]> => listOf(text(what), what);

const severity = z.union([
  lenient(z.enum(['off', 'note', 'warning', 'error']), meaning('off', 'false', 'no')),
  z.literal(false).transform(() => 'off' as const),
]);

const ruleSettings = z.strictObject({
  severity: severity.nullish().describe("Replaces the severity of the rule's warnings and errors."),
  'ignore-classes': names('a class name').nullish().describe('Qualified class names; * stands for any characters.'),
  'ignore-members': names('a member name').nullish().describe('Member names; * stands for any characters.'),
});

const rule = z
  .union([severity.transform((level): z.output<typeof ruleSettings> => ({ severity: level })), ruleSettings])
  .meta({ id: 'rule' });

const glob = text('a path pattern').regex(/^(?!!)/, { error: 'a path pattern that does not start with `!`' });

const macroName = z.string().regex(/^[A-Za-z_]\w*(\([\w\s,.]*\))?$/, { error: 'a macro name' });

const macroValue = z
  .union([z.string().regex(/^[^\r\n]*$/, { error: 'one line of text' }), z.number(), z.boolean(), z.null()], {
    error: 'a number or one line of text',
  })
  .transform((value) => String(typeof value === 'boolean' ? Number(value) : (value ?? '')));

const WHOLE_NUMBER = { error: 'a whole number, 0 or more' };

const flag = lenient(z.boolean({ error: '`true` or `false`' }), {
  ...meaning(true, 'true', 'yes', 'on'),
  ...meaning(false, 'false', 'no', 'off'),
});

const REF = 'a branch, a tag or a commit id';

const dependency = z.strictObject(
  {
    repo: text('`owner/name`').regex(/^[A-Za-z\d][\w-]*\/(?!\.\.?$)[\w.-]+$/, { error: '`owner/name`' }),
    ref: text(REF)
      .regex(/^(?!.*(?:\.\.|\/\/|\/\.|[./]$|\.lock$))\w[\w./+-]*$/, { error: REF })
      .nullish(),
  },
  { error: 'a map such as `{ repo: acme/codec, ref: v2 }`' },
);

const settings = {
  ignore: listOf(glob, 'a path pattern')
    .nullish()
    .describe('Paths that are still read for the hierarchy, and never commented on.'),
  'include-dirs': names('a folder').nullish().describe('Settles which file an #include means where several fit.'),
  defines: z
    .record(macroName, macroValue, { error: 'a map such as `{ USE_GPU: 1 }`' })
    .nullish()
    .describe('Macros that your build defines.'),
  'pimpl-pointers': z
    .record(z.string(), lenient(z.enum(['deep', 'shared', 'unique'])), {
      error: 'a map such as `{ "util::ImplPtr": deep }`',
    })
    .nullish()
    .describe('How each of your own smart pointers copies.'),
  'fail-on': lenient(z.enum(['never', 'error', 'warning']), meaning('never', 'false', 'no', 'off'))
    .nullish()
    .describe(`The least severity that fails the check run. Default: ${DEFAULT_CONFIG.failOn}.`),
  'max-comments': z
    .preprocess(
      (value) => (typeof value === 'string' && value.trim() ? Number(value) : value),
      z.int(WHOLE_NUMBER).min(0, WHOLE_NUMBER),
    )
    .nullish()
    .describe(`The most inline comments. 0 gives the check run only. Default: ${DEFAULT_CONFIG.maxComments}.`),
  drafts: flag.nullish().describe(`Whether draft pull requests are reviewed. Default: ${DEFAULT_CONFIG.drafts}.`),
  'comment-on': lenient(z.enum(['note', 'warning', 'error']))
    .nullish()
    .describe(`The least severity that gets an inline comment. Default: ${DEFAULT_CONFIG.commentOn}.`),
  'review-vendored': flag
    .nullish()
    .describe(`Whether vendored and generated code gets comments. Default: ${DEFAULT_CONFIG.reviewVendored}.`),
  dependencies: z
    .array(dependency, { error: 'a list such as `[{ repo: acme/codec, ref: v2 }]`' })
    .nullish()
    .describe('Other repositories whose classes this one derives from.'),
  'share-with': names('`owner/name`')
    .nullish()
    .describe('The private repositories that may read this one as a dependency; * stands for any characters.'),
  qt: z
    .union([
      lenient(z.enum(['5', '6', 'off', 'auto']), meaning('off', 'false', 'no')),
      z.literal([5, 6]).transform((version) => `${version}` as const),
    ])
    .nullish()
    .describe("The version of Qt whose classes are known. Default: what the repository's build files say."),
  _extends: z
    .string({ error: '`repo`, `owner/repo` or `owner/repo:path.yml`' })
    .regex(EXTENDS_FORM, { error: '`repo`, `owner/repo` or `owner/repo:path.yml`' })
    .nullish()
    .describe("Another repository's config to build on: repo, owner/repo or owner/repo:path.yml."),
};

/** One file's valid settings. A key without a value counts as absent. */
export type Settings = z.output<z.ZodObject<typeof settings>> & {
  rules?: Record<string, z.output<typeof rule> | null | undefined> | null;
};

export const SETTING_KEYS = ['rules', ...Object.keys(settings)];
export const RULE_KEYS = Object.keys(ruleSettings.shape);

export function configSchema(rules: readonly { id: string; summary?: string }[]): z.ZodType<Settings> {
  const byId = rules.map(({ id, summary }) => [id, rule.nullish().meta({ description: summary })] as const);
  const ruleMap = z.strictObject(Object.fromEntries(byId), { error: 'a map such as `{ RULE: off }`' });
  return z.strictObject(
    { rules: ruleMap.nullish().describe('The severity and exceptions of each rule.'), ...settings },
    { error: 'a map of `key: value` lines' },
  );
}

/** For editors. */
export function jsonSchema(rules: readonly { id: string; summary: string }[]): object {
  const schema = configSchema(rules).nullable().meta({ title: 'heirlint configuration' });
  return z.toJSONSchema(schema, { io: 'input', target: 'draft-7' });
}
