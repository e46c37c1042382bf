// What a fix does to calls. Each check gives what stands in the way, as a clause.
import { type Answer, meantBy } from '../../cpp/code/answers.js';
import { memberKey } from '../../cpp/code/harm.js';
import type { MemberUse } from '../../cpp/code/member-uses.js';
import type { Files } from '../../cpp/code/use-search.js';
import { Mention } from '../../cpp/lexical/facts.js';
import type { Model } from '../../cpp/model.js';
import { aritiesAreApart } from '../../cpp/overloads/callable.js';
import { rivalOf } from '../../cpp/overloads/own-calls.js';
import { type ClassInstance, isMethod } from '../../cpp/types/class-instance.js';
import { describeMember } from '../../cpp/types/spelling.js';
import { baseName } from '../../support/paths.js';
import { quoted } from '../../support/prose.js';
import type { FixEdit } from '../contract/result.js';

export interface Models {
  before: Model | undefined;
  after: Model;
  fixed: Model;
  /** The files whose uses may not compile as they stand: the edited ones, and those that the faults harm. */
  doubtfulPaths: readonly string[];
  /** Told, in a sentence, of a harmed use that the fix leaves as it is. */
  onUnmended(sentence: string): void;
}

function placeOf({ place, line }: MemberUse): string {
  return `the use at ${quoted(`${baseName(place.definition.path)}:${line}`)}`;
}

export function uncallableOverload(fixed: Model, owner: ClassInstance, name: string): string | undefined {
  // A deduced object parameter suits a subclass better than the other overloads do.
  const deducesObject = fixed.lookup
    .find(owner, name)
    .candidates.some(
      ({ declaration }) => declaration.kind === 'function' && declaration.explicitObject && declaration.template,
    );
  const subclass = deducesObject
    ? fixed.derivedClasses.of(owner).classes.find((each) => fixed.lookup.passesOn(owner, each, name))
    : undefined;
  const clash = rivalOf(fixed, owner, name) ?? (subclass && rivalOf(fixed, subclass, name));
  if (!clash) return undefined;
  const [own, rival] = [clash.method, clash.rival].map((each) => quoted(describeMember(each)));
  return `a call of ${own} with its own parameters ${clash.isCertain ? 'would' : 'might'} clash with ${rival}`;
}

function objectionTo(use: MemberUse, before: Answer | undefined, after: Answer, fixed: Answer): string | undefined {
  const where = placeOf(use);
  if (fixed.kind === 'fails')
    return `${where} would ${fixed.why.startsWith('ambiguous') ? 'be ambiguous' : 'not compile'}`;
  const meant = meantBy(fixed);
  // An old use may have stopped compiling, so what it is presumed to mean now does not count.
  const former = [before, before && after.kind === 'unknown' ? undefined : after].flatMap(
    (answer) => meantBy(answer) ?? [],
  );
  if (meant && former.some((each) => memberKey(each) === memberKey(meant))) return undefined;
  // A new use that does not compile has never run anything.
  if (meant && !before && after.kind === 'fails') return undefined;
  if (fixed.kind === 'member' && former.length) return `${where} would call ${quoted(describeMember(fixed.member))}`;
  const choosesNothing =
    use.role.kind === 'name' || (use.role.kind === 'allocation' && !use.role.call()) || use.role.kind === 'conversion';
  return choosesNothing ? undefined : `it is not known which function ${where} would call`;
}

/**
 * Whether the number of arguments alone sends each call to the overloads of one class, as they were. Then no call can
 * come to run another function.
 */
function isDecidedByArity({ before, fixed }: Models, mended: ClassInstance, name: string): boolean {
  const { candidates } = fixed.lookup.find(mended, name);
  const methods = candidates.flatMap((each) => (isMethod(each) ? each : []));
  const isAsBefore = (owner: ClassInstance): boolean => {
    const old = before?.classes.inFile(owner.path).find((each) => each.name === owner.name);
    return (
      owner === mended ||
      !old?.methodsNamed(name).length ||
      old.methodsNamed(name).length === owner.methodsNamed(name).length
    );
  };
  return (
    !name.startsWith('operator') &&
    methods.length === candidates.length &&
    methods.every((one) =>
      methods.every((other) => one.owner === other.owner || aritiesAreApart(one.declaration, other.declaration)),
    ) &&
    methods.every(({ owner }) => owner.isBuiltIn || isAsBefore(owner))
  );
}

/** Where calls cannot break, only the doubtful files, and those that may take the function's address, are read. */
function filesToTry(models: Models, owner: ClassInstance, mended: ClassInstance, name: string): Files {
  const { codebase, uses } = models.after;
  const all = uses.search.filesUsingMember(owner, name);
  if (!isDecidedByArity(models, mended, name)) return all;
  const paths = all.paths.filter(
    (path) =>
      path === owner.path || models.doubtfulPaths.includes(path) || codebase.mayMention(path, name, Mention.uncalled),
  );
  // A subclass's using-declaration would bring the overloads together with its own.
  const isPassedOn = paths.some((path) =>
    uses.inFiles.of(path, name).some((use) => use.role.kind === 'name' && uses.reaches(use, owner)),
  );
  return isPassedOn ? all : { ...all, paths };
}

export function brokenUse(
  models: Models,
  owner: ClassInstance,
  mended: ClassInstance,
  name: string,
): string | undefined {
  const { before, after, fixed, onUnmended } = models;
  const { search, inFiles } = after.uses;
  const { paths, isComplete } = filesToTry(models, owner, mended, name);
  // A scan tries hundreds of fixes, where a review tries one or two.
  if (!isComplete || (!before && search.briefly(paths, owner).length < paths.length))
    return `too many files may use ${quoted(name)} to check them all`;
  const ownerIn = (model: Model): ClassInstance | undefined =>
    model.classes.inFile(owner.path).find((each) => each.name === owner.name);
  for (const uses of search.read(paths, (path) => inFiles.of(path, name))) {
    for (const use of uses) {
      // A call on an object of unknown type may be on this class, unless it could not compile there.
      const isSupposed = use.role.kind === 'call' && use.isOnUnknown?.();
      if (!isSupposed && !after.uses.reaches(use, owner)) continue;
      const answerIn = (model: Model | undefined): Answer | undefined => {
        const same = model === after ? use : model?.uses.inFiles.counterpartOf(use, inFiles);
        const supposed = model && isSupposed ? ownerIn(model) : undefined;
        return (
          same &&
          model!.uses.answers.of(
            same,
            supposed && model!.expressions.names.members(supposed, name, { type: supposed.type, category: 'lvalue' }),
          )
        );
      };
      const [old, now] = [answerIn(before), answerIn(after)!];
      if (isSupposed && !meantBy(old) && !meantBy(now)) continue;
      const then = answerIn(fixed) ?? { kind: 'unknown' };
      const objection = objectionTo(use, old, now, then);
      if (objection) return objection;
      if (
        !isSupposed &&
        old?.kind === 'member' &&
        then.kind === 'member' &&
        memberKey(old.member) !== memberKey(then.member)
      )
        onUnmended(
          `Even then, ${placeOf(use)} calls ${quoted(describeMember(then.member))} and not ${quoted(describeMember(old.member))}.`,
        );
    }
  }
  return undefined;
}

/** The uses that the fix itself rewrites. */
export function brokenOnLines(fixed: Model, edits: readonly FixEdit[], name: string): string | undefined {
  const rewritten = edits.filter(({ text }) => !text.includes('\n'));
  const uses = rewritten.flatMap(({ path, startLine }) =>
    fixed.uses.inFiles.of(path, name).filter(({ line }) => line === startLine),
  );
  const broken = uses.find((use) => fixed.uses.answers.of(use).kind === 'fails');
  return broken && `${placeOf(broken)} would not compile`;
}
