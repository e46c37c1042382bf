// How the repository handles a class's objects, told by the tokens around its name. That also sees code in other builds'
// branches and of unknown types, and whatever is in doubt counts as a value.
import { wordSet } from '../../support/collections.js';
import { isSourceFile } from '../../support/paths.js';
import { Role } from '../lexical/facts.js';
import type { Pointers } from '../libraries/pointers.js';
import type { Codebase } from '../names/codebase.js';
import { type Token, tokenize } from '../preprocess/tokens.js';
import type { ClassInstance } from '../types/class-instance.js';
import type { DerivedClasses } from './derived-classes.js';
import { ownFilesOf, standsForUsers } from './internal.js';

interface Parts {
  codebase: Codebase;
  derivedClasses: DerivedClasses;
  pointers: Pointers;
}

/** `made`: on the heap, and handed on under another type. `pointer`: held as itself, also by a reference. */
type Handling = 'made' | 'pointer' | 'value';

/** More code than this is not read, and may do anything. */
const MOST_FILES = 80;
const MOST_TOKENS_IN_ARGUMENTS = 40;

const DECLARES_IT = wordSet('class struct union friend ~ public protected private virtual');
const STARTS_OPERAND = wordSet('= return ( ,');
const FACTORY = /^(?:make|allocate)_(?:unique|shared)$/;

/** The tokens on each side of a class's name, less its qualifiers and its template arguments. The nearest come first. */
function surroundingsOf(tokens: readonly Token[], at: number): { before: string[]; after: string[] } {
  const textAt = (i: number): string => tokens[i]?.text ?? '';
  let [start, end] = [at, at + 1];
  while (textAt(start - 1) === '::') start -= tokens[start - 2]?.kind === 'word' && textAt(start - 2) !== 'new' ? 2 : 1;
  for (let depth = 0; (depth > 0 || textAt(end) === '<') && end < at + MOST_TOKENS_IN_ARGUMENTS; end++)
    depth += textAt(end) === '<' ? 1 : /^>+$/.test(textAt(end)) ? -textAt(end).length : 0;
  return {
    before: Array.from({ length: 8 }, (_, i) => textAt(start - 1 - i)),
    after: Array.from({ length: 3 }, (_, i) => textAt(end + i)),
  };
}

function handlingAt(
  { codebase, pointers }: Parts,
  { before, after }: ReturnType<typeof surroundingsOf>,
): Handling | 'qualifier' | undefined {
  const [previous = '', second = ''] = before;
  const [next = ''] = after;
  if (next === '::') return 'qualifier';
  const isAllocated =
    previous === 'new' ||
    (previous === '<' && FACTORY.test(second)) ||
    // As in `= DEBUG_NEW Widget(...)`.
    (STARTS_OPERAND.has(second) && next === '(' && codebase.filesWith(Role.definesMacro, previous).length > 0);
  if (isAllocated) return after.join('') === '(*this' ? undefined : before.includes('auto') ? 'pointer' : 'made';
  const isMacroArgument = /^[(,]$/.test(previous) && /^[),]$/.test(next);
  if (DECLARES_IT.has(previous) || isMacroArgument) return undefined;
  const isPointee = previous === '<' && (pointers.mayBeNamed(second) || second.endsWith('_cast'));
  return isPointee || /^[*&]/.test(next === 'const' ? after[1]! : next) ? 'pointer' : 'value';
}

function* handlingsOf(parts: Parts, instance: ClassInstance): Generator<Handling> {
  const { codebase, derivedClasses } = parts;
  const derived = derivedClasses.nearestOf(instance);
  const family = [instance, ...derived.classes];
  const familyFiles = new Set(family.flatMap((each) => ownFilesOf(codebase, each)));
  const searches = family.flatMap((each) =>
    codebase.filesMentioning(each.declaration.name).map((path) => ({ path, declaration: each.declaration })),
  );
  if (searches.length > MOST_FILES || derived.aliases.length) return yield 'value';
  for (const { path, declaration } of searches) {
    const tokens = tokenize(codebase.textOf(path) ?? '', true);
    const isInFamily = (line: number): boolean =>
      (isSourceFile(path) && familyFiles.has(path)) ||
      family.some(
        (each) => each.path === path && each.declaration.line <= line && line <= each.declaration.closingLine,
      );
    for (const [at, { kind, text, line }] of tokens.entries()) {
      if (kind !== 'word' || text !== declaration.name) continue;
      const surroundings = surroundingsOf(tokens, at);
      const handling = handlingAt(parts, surroundings);
      if (handling === 'made') yield standsForUsers(path) ? 'pointer' : handling;
      else if (handling === 'qualifier') {
        if (!familyFiles.has(path)) yield 'pointer';
      } else if (handling && !isInFamily(line)) yield handling;
    }
  }
}

/** The repository makes objects of the class or of its subclasses, and no other code holds one as what it is. */
export function isHeldOnlyAsItsBase(parts: Parts, instance: ClassInstance): boolean {
  let isMade = false;
  for (const handling of handlingsOf(parts, instance)) {
    if (handling !== 'made') return false;
    isMade = true;
  }
  return isMade;
}

/** Whether other code has a variable, a field or a temporary of the class or of a subclass. */
export function isUsedAsValue(parts: Parts, instance: ClassInstance): boolean {
  for (const handling of handlingsOf(parts, instance)) if (handling === 'value') return true;
  return false;
}
