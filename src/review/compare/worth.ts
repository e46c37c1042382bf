// Whether a true fault is worth a comment. Every rule's faults pass through here.
import type { Severity } from '../../config/config.js';
import { audienceOf } from '../../cpp/classes/audience.js';
import type { Use } from '../../cpp/code/index.js';
import type { Model } from '../../cpp/model.js';
import { labelOf } from '../../cpp/types/spelling.js';
import { baseName, isSourceFile } from '../../support/paths.js';
import { quoted } from '../../support/prose.js';
import { type Found, namedClassOf } from './inspection.js';
import { whyNotCompiled, whySettled } from './old-faults.js';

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

/** A harmed use is a proof, and outweighs every sign that the fault is meant. `scanned` is a scan's model. */
export function worthOf(found: Found, harmed: readonly Use[] = [], scanned?: Model): Worth {
  const { fault } = found;
  const doubt = scanned && whyNotCompiled(found, harmed, scanned);
  if (doubt) return { severity: 'note', quietBecause: doubt };
  if (harmed.length || fault.severity === 'error') return { severity: 'error' };
  if (fault.isOnlyIfUsed) return { severity: 'note' };
  const quietBecause =
    (fault.needsUse ? everyUseInSight(found) : undefined) ??
    fault.quietBecause?.() ??
    (scanned && whySettled(found, scanned));
  return quietBecause ? { severity: 'note', quietBecause } : { severity: fault.severity };
}
