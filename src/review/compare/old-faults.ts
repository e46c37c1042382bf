// Why a fault that a scan finds is only a note. An old fault has had every chance to do harm; a new one has not.
import { isHeldOnlyAsItsBase } from '../../cpp/classes/handling.js';
import { type InternalSign, internalSignOf } from '../../cpp/classes/internal.js';
import type { Use } from '../../cpp/code/index.js';
import { Role } from '../../cpp/lexical/facts.js';
import type { Model } from '../../cpp/model.js';
import { labelOf } from '../../cpp/types/spelling.js';
import { baseName, isSourceFile, stemOf } from '../../support/paths.js';
import { quoted } from '../../support/prose.js';
import { type Found, namedClassOf } from './inspection.js';

function wordsFor(sign: InternalSign): string {
  if (sign.kind === 'not exported') return `${quoted(labelOf(sign.base))} is exported and it is not`;
  if (sign.kind === 'not installed') return 'the build does not install its header';
  if (sign.kind === 'undocumented') return 'its comments keep it out of the manual';
  if (sign.kind === 'made for its base') return `tests and examples name only ${quoted(labelOf(sign.base))}`;
  if (sign.kind === 'protected') return 'it is a protected member class';
  if (sign.kind === 'plug-in') return `nothing outside ${quoted(sign.folder)} names it`;
  if (sign.kind === 'outside include') return `its header is not in ${quoted('include')}`;
  return `it lies in ${sign.kind === 'program' ? "a program's folder, " : ''}${quoted(sign.folder)}`;
}

function isInternal(found: Found, model: Model): string | undefined {
  const { instance, label, alias } = namedClassOf(found);
  const sign = alias ? undefined : internalSignOf(model, instance);
  return sign && `no harmed use was found, and ${quoted(label)} is for the project's own use: ${wordsFor(sign)}`;
}

/** Through a base, nobody can name the class's own members or copy it. */
function isMetThroughBase(found: Found, model: Model): string | undefined {
  const { instance, label, alias } = namedClassOf(found);
  return found.fault.members.length && !alias && isHeldOnlyAsItsBase(model, instance)
    ? `no harmed use was found, and the repository makes ${quoted(label)} only to hold it as a base`
    : undefined;
}

/** A template that derives from all its arguments is written to hold what they have in common side by side. */
function isSideBySide({ site, rule }: Found): string | undefined {
  const takesBases = site.isInstantiation && site.declaration.bases.some(({ type }) => type.kind === 'pack');
  return takesBases && rule.isInherited
    ? `${quoted(site.declaration.name)} is made to derive from all its arguments`
    : undefined;
}

/** Such a macro counts as zero, which selects the code for the oldest version of something. */
function isUnderUnknownMacro(
  { target, fault }: Found,
  harmed: readonly Use[],
  { codebase }: Model,
): string | undefined {
  const members = fault.candidateCauses.flatMap((each) =>
    'owner' in each ? { path: each.owner.path, line: each.declaration.line } : [],
  );
  const unknownAt = ({ path, line }: Pick<Use, 'path' | 'line'>): string | undefined =>
    codebase.unknownMacroAbove(path, line);
  const macro = [target, ...members, ...(harmed.every(unknownAt) ? harmed : [])].map(unknownAt).find(Boolean);
  return macro && `it depends on the value of ${quoted(macro)}, which the repository does not define`;
}

function isUnused({ target: { path, instance } }: Found, model: Model): string | undefined {
  const isIdle = !isSourceFile(path) && !model.codebase.includersOf(path).length;
  const sign = isIdle ? internalSignOf(model, instance) : undefined;
  return sign && `nothing includes its header, and ${wordsFor(sign)}`;
}

function isUnbuilt({ target }: Found, harmed: readonly Use[], { codebase }: Model): string | undefined {
  const isLeftOut = ({ path }: Pick<Use, 'path'>): boolean => isSourceFile(path) && codebase.isLeftOutOfBuild(path);
  const definers = codebase
    .filesWith(Role.implements, target.instance.declaration.name)
    .filter((path) => isSourceFile(path) && stemOf(path) === stemOf(target.path));
  const [place] =
    [[target], harmed, definers.map((path) => ({ path }))].find((places) => places.length && places.every(isLeftOut)) ??
    [];
  return place && `no build file names ${quoted(baseName(place.path))}`;
}

/** This outweighs even a harmed use. */
export function whyNotCompiled(found: Found, harmed: readonly Use[], model: Model): string | undefined {
  return isUnderUnknownMacro(found, harmed, model) ?? isUnbuilt(found, harmed, model);
}

export function whySettled(found: Found, model: Model): string | undefined {
  const { severity, needsUse } = found.fault;
  if (severity === 'note') return isSideBySide(found);
  return (
    isSideBySide(found) ??
    (needsUse ? (isInternal(found, model) ?? isMetThroughBase(found, model)) : undefined) ??
    isUnused(found, model)
  );
}
