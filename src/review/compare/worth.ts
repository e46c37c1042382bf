// Whether a true fault is worth a comment. Every rule's faults pass through here.
import type { Severity } from '../../config/config.js';
import { audienceOf } from '../../cpp/classes/audience.js';
import { type InternalSign, internalSignOf } from '../../cpp/classes/internal.js';
import type { Use } from '../../cpp/code/index.js';
import type { Model } from '../../cpp/model.js';
import { labelOf } from '../../cpp/types/spelling.js';
import { baseName, isSourceFile } from '../../support/paths.js';
import { quoted } from '../../support/prose.js';
import { type Found, namedClassOf } from './inspection.js';

export interface Worth {
  severity: Severity;
  /** Why a true fault is only a note, as a clause. */
  quietBecause?: string;
}

function everyUseInSight(found: Found): string | undefined {
  const { instance, alias, namedAt, label } = namedClassOf(found);
  if (namedAt && isSourceFile(namedAt.path))
    return `only ${quoted(baseName(namedAt.path))} names ${quoted(label)}, and no use there is harmed`;
  const audience = audienceOf(alias ?? { declaration: instance.declaration, scope: instance.headScope });
  if (audience.kind === 'anyone') return undefined;
  const who = audience.kind === 'class' ? labelOf(audience.owner) : baseName(audience.path);
  return `only ${quoted(who)} can name ${quoted(label)}, and no use there is harmed`;
}

function wordsFor(sign: InternalSign): string {
  if (sign.kind === 'not exported') return `${quoted(labelOf(sign.base))} is exported and it is not`;
  if (sign.kind === 'not installed') return 'the build does not install its header';
  if (sign.kind === 'undocumented') return 'its comments keep it out of the manual';
  if (sign.kind === 'made for its base') return `tests and examples name only ${quoted(labelOf(sign.base))}`;
  if (sign.kind === 'outside include') return `its header is not in ${quoted('include')}`;
  return `it lies in ${sign.kind === 'program' ? "a program's folder, " : ''}${quoted(sign.folder)}`;
}

/** An old fault in the project's inner code has had every chance to do harm. A new one has not. */
function isInternal(found: Found, model: Model): string | undefined {
  const { instance, label, alias } = namedClassOf(found);
  const sign = alias ? undefined : internalSignOf(model, instance);
  return sign && `no harmed use was found, and ${quoted(label)} is for the project's own use: ${wordsFor(sign)}`;
}

/** A template that derives from all its arguments is written to hold what they have in common side by side. */
function isSideBySide({ site, rule }: Found): string | undefined {
  const takesBases = site.isInstantiation && site.declaration.bases.some(({ type }) => type.kind === 'pack');
  return takesBases && rule.isInherited
    ? `${quoted(site.declaration.name)} is made to derive from all its arguments`
    : undefined;
}

/** Such a macro counts as zero, which selects the code for the oldest version of something. */
function mayNotBeCompiled({ target, fault }: Found, harmed: readonly Use[], { codebase }: Model): string | undefined {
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

/** A harmed use is a proof, and outweighs every sign that the fault is meant. `scanned` is a scan's model. */
export function worthOf(found: Found, harmed: readonly Use[] = [], scanned?: Model): Worth {
  const { fault } = found;
  const doubt = scanned && mayNotBeCompiled(found, harmed, scanned);
  if (doubt) return { severity: 'note', quietBecause: doubt };
  if (harmed.length || fault.severity === 'error') return { severity: 'error' };
  if (fault.isOnlyIfUsed) return { severity: 'note' };
  const quietBecause =
    (fault.needsUse ? everyUseInSight(found) : undefined) ??
    fault.quietBecause?.() ??
    (scanned && isSideBySide(found)) ??
    (scanned && fault.needsUse && fault.severity !== 'note' ? isInternal(found, scanned) : undefined) ??
    (scanned && fault.severity !== 'note' ? isUnused(found, scanned) : undefined);
  return quietBecause ? { severity: 'note', quietBecause } : { severity: fault.severity };
}
