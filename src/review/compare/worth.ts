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

/** A harmed use is a proof, and outweighs every sign that the fault is meant. `scanned` is a scan's model. */
export function worthOf(found: Found, harmed: readonly Use[] = [], scanned?: Model): Worth {
  const { fault } = found;
  if (harmed.length || fault.severity === 'error') return { severity: 'error' };
  if (fault.isOnlyIfUsed) return { severity: 'note' };
  const quietBecause =
    (fault.needsUse ? everyUseInSight(found) : undefined) ??
    fault.quietBecause?.() ??
    (scanned && isSideBySide(found)) ??
    (scanned && fault.needsUse && fault.severity !== 'note' ? isInternal(found, scanned) : undefined);
  return quietBecause ? { severity: 'note', quietBecause } : { severity: fault.severity };
}
