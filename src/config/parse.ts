import type { z } from 'zod';
import { decodeText, detectEncoding } from '../support/decode.js';
import { append, uniqueBy } from '../support/collections.js';
import { closest } from '../support/did-you-mean.js';
import { listed, quoted, shortened } from '../support/prose.js';
import type { ConfigProblem } from './problem.js';
import { readYaml, type KeyPath } from './read-yaml.js';
import { configSchema, EXTENDS_FORM, RULE_KEYS, SETTING_KEYS, type Settings } from './schema.js';

export interface ParsedConfig {
  settings: Settings;
  problems: ConfigProblem[];
  extends?: { owner?: string; repo: string; path?: string; line: number };
}

interface Mistake {
  path: KeyPath;
  message: string;
}

type Issue = z.core.$ZodIssue;

const MAX_CONFIG_BYTES = 128 * 1024;

const valueAt = (data: unknown, path: KeyPath): unknown =>
  path.reduce((value, step) => (value as Record<PropertyKey, unknown> | undefined)?.[step], data);

const didYouMean = (word: string | undefined): string => (word ? ` Did you mean ${quoted(word)}?` : '');

function unknownKey(parent: KeyPath, key: string, ruleIds: readonly string[]): Mistake {
  const [what, known] = (
    [
      ['setting', SETTING_KEYS],
      ['rule', ruleIds],
    ] as const
  )[parent.length] ?? ['rule setting', RULE_KEYS];
  const path = [...parent, key];
  const start = `${quoted(shortened(key, 80))} is not a ${what}.`;
  if (!parent.length && ruleIds.includes(key)) return { path, message: `${start} Put it under \`rules\`.` };
  if (!parent.length && RULE_KEYS.includes(key)) return { path, message: `${start} Put it under a rule in \`rules\`.` };
  if (parent.length === 1 && SETTING_KEYS.includes(key)) return { path, message: `${start} Remove its indentation.` };
  const hint = didYouMean(closest(key, known)) || ` Choose from ${listed(known.map(quoted))}.`;
  return { path, message: start + hint };
}

function allowedWords(issue: Issue): string[] {
  if (issue.code === 'invalid_union') return issue.errors.flat().flatMap(allowedWords);
  return issue.code === 'invalid_value' ? issue.values.filter((value) => typeof value === 'string') : [];
}

function wrongValue(path: KeyPath, value: unknown, issue: Issue): Mistake {
  const words = allowedWords(issue);
  const wanted = words.length ? listed(words.map(quoted), { joiner: 'or' }) : issue.message;
  let given = quoted(shortened(String(typeof value === 'object' ? '' : value), 80));
  if (typeof value === 'object') given = Array.isArray(value) ? 'a list' : 'a map';
  if (value === null || value === '') given = 'empty';
  const hint = typeof value === 'string' ? didYouMean(closest(value, words)) : '';
  return { path, message: `This must be ${wanted}, not ${given}.${hint}` };
}

function explain(issue: Issue, parent: KeyPath, data: unknown, ruleIds: readonly string[]): Mistake[] {
  const path = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') return issue.keys.map((key) => unknownKey(path, key, ruleIds));
  if (issue.code === 'invalid_key') return [wrongValue(path, path.at(-1), issue.issues[0] ?? issue)];
  if (issue.code === 'invalid_union') {
    // Where the value has the shape of one alternative, the mistake lies inside it and its other parts can stay.
    const inside = issue.errors.find((issues) =>
      issues.some((one) => one.path.length || ['unrecognized_keys', 'invalid_format'].includes(one.code)),
    );
    if (inside) return inside.flatMap((one) => explain(one, path, data, ruleIds));
  }
  return [wrongValue(path, valueAt(data, path), issue)];
}

/** A copy without the values at these paths. */
function without(data: unknown, paths: readonly KeyPath[]): unknown {
  if (!paths.length || typeof data !== 'object' || !data) return data;
  const byStep = new Map<string, KeyPath[]>();
  for (const [step, ...rest] of paths) append(byStep, String(step), rest);
  const kept = Object.entries(data).flatMap(([key, value]) => {
    const below = byStep.get(key) ?? [];
    return below.some((rest) => !rest.length) ? [] : [[key, without(value, below)] as const];
  });
  return Array.isArray(data) ? kept.map(([, value]) => value) : Object.fromEntries(kept);
}

/** A legacy code page can only be guessed, which does no harm in a comment but may in a path or a name. */
function guessedLines(bytes: Buffer, text: string): Omit<ConfigProblem, 'file'>[] {
  if (detectEncoding(bytes)?.startsWith('utf')) return [];
  const message = 'The file is not valid UTF-8, so this line may be misread. Save the file as UTF-8.';
  const isGuessed = (line: string): boolean => /[\u0080-\uffff]/.test(line.replace(/(^|\s)#.*/, ''));
  return text.split('\n').flatMap((line, index) => (isGuessed(line) ? [{ line: index + 1, message }] : []));
}

/** One file's valid settings, and a problem for each of the others. */
export function parseConfig(file: string, bytes: Buffer, ruleIds: readonly string[]): ParsedConfig {
  const leftOut = (why: string): ParsedConfig => ({
    settings: {},
    problems: [{ file, message: `The file is ${why}, so it is left out.` }],
  });
  if (bytes.length > MAX_CONFIG_BYTES) return leftOut(`larger than ${MAX_CONFIG_BYTES / 1024} KB`);
  const text = decodeText(bytes);
  if (text === undefined) return leftOut('not text in UTF-8 or UTF-16');

  const { data, problems: yamlProblems, lineOf } = readYaml(text);
  const schema = configSchema(ruleIds.map((id) => ({ id })));
  const found = schema.safeParse(data).error?.issues.flatMap((issue) => explain(issue, [], data, ruleIds)) ?? [];
  const mistakes = uniqueBy(found, ({ path }) => JSON.stringify(path));
  const settings =
    schema.safeParse(
      without(
        data,
        mistakes.map(({ path }) => path),
      ),
    ).data ?? {};

  const keyOf = (path: KeyPath): string => shortened(path.filter((step) => typeof step === 'string').join('.'), 120);
  const problems = [
    ...guessedLines(bytes, text),
    ...yamlProblems,
    ...mistakes.map(({ path, message }) => ({ line: lineOf(path), key: keyOf(path) || undefined, message })),
  ];
  const [, owner, repo, path] = EXTENDS_FORM.exec(settings._extends ?? '') ?? [];
  return {
    settings,
    problems: problems.map((problem) => ({ file, ...problem })).sort((a, b) => (a.line ?? 0) - (b.line ?? 0)),
    extends: repo ? { owner, repo, path, line: lineOf(['_extends']) } : undefined,
  };
}
