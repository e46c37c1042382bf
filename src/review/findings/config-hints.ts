import { Role } from '../../cpp/lexical/facts.js';
import { tokenize } from '../../cpp/preprocess/tokens.js';
import { CLASS_KEYS } from '../../cpp/syntax/words.js';
import { lastName, type Type } from '../../cpp/types/types.js';
import type { Side } from '../../repository/project/side.js';
import { isSourceFile } from '../../support/paths.js';
import { wordsIn } from '../../support/text.js';
import { spotsIn } from '../compare/profile-search.js';
import type { Unknown } from '../contract/result.js';

const MOST_HEADERS = 3;
/** How far a class's name may stand from its key, with export macros between. */
const LONGEST_HEAD = 3;

/** The macro of a plain `#ifdef` or `#if` that keeps the header's class of that name out of sight. */
function macroHiding(name: string, path: string, side: Side): string | undefined {
  if (!side.indexOf(path)?.directives.some((directive) => /^if(?:def)?$/.test(directive.name))) return undefined;
  const heads = tokenize(side.textOf(path) ?? '', true).filter(
    ({ text }, i, tokens) =>
      text === name &&
      /^(?:[:{]|final)$/.test(tokens[i + 1]?.text ?? '') &&
      tokens.slice(Math.max(0, i - LONGEST_HEAD), i).some((before) => CLASS_KEYS.has(before.text)),
  );
  const taken = new Set<number>();
  side.environment.run(path, undefined, ({ line }, isLive) => isLive && taken.add(line));
  const [spot] = spotsIn(
    side,
    path,
    heads.map(({ line }) => [line, 1]),
  );
  const closed = spot && !taken.has(spot.line) ? spot.conditions.find(({ line }) => !taken.has(line)) : undefined;
  const isPlain = closed && /^if(?:def)?$/.test(closed.name) && /^(?:defined\b)?[\s(]*\w+[\s)]*$/.test(closed.operand);
  return isPlain ? wordsIn(closed.operand).at(-1) : undefined;
}

/** The line of config that would bring an unseen base into sight. */
export function hintFor(base: Type, side: Side): Pick<Unknown, 'hint'> {
  if ((base.kind !== 'external' && base.kind !== 'class') || base.name.startsWith('std::')) return {};
  // Qt's uic writes these from the repository's own forms, at build time.
  if (side.setup.profile.qt.length && /(?:^|::)Ui(?:::|_)/.test(base.name)) return {};
  const name = lastName(base.name);
  const headers = side.filesWith(Role.declares, name).filter((path) => !isSourceFile(path));
  for (const path of headers.slice(0, MOST_HEADERS)) {
    const macro = macroHiding(name, path, side);
    if (macro) return { hint: `defines: { ${macro}: 1 }` };
  }
  // A class that is here but whose specialisation cannot be told needs no other repository.
  const isElsewhere = base.kind === 'external' || (base.isForward && !headers.length);
  return isElsewhere ? { hint: 'dependencies: [{ repo: OWNER/NAME }]' } : {};
}
