import type { Severity } from '../../config/config.js';
import { digestOf } from './digest.js';

/** What a comment remembers about itself, in HTML comments at its start. It holds no path or line number. */
export interface Marker {
  /** `returned` is open, for a fault that an earlier comment has called gone. */
  state: 'open' | 'resolved' | 'returned';
  /** Of what the comment says, so that it is edited only when that changes. */
  digest: string;
  faultIds: string[];
  rule?: string;
  severity?: Severity;
  /** The digest of all fault ids, of which `faultIds` may be only the first. */
  all?: string;
  /** Whether the finding rests on code outside the repository. */
  isOutside?: boolean;
}

/** Enough for two findings with one cause to share some, whatever else changes, and small beside a body's limit. */
const FAULTS_KEPT = 200;

// Only at the very start, where no text from the repository can stand.
const MARKER = /^<!-- heirlint:v1 (open|resolved|returned) digest=([0-9a-f]+) faults=([0-9a-f,]*) -->\s*/;
const SHOWN = /^<!-- shows rule=([\w-]+) severity=(note|warning|error) all=([0-9a-f]*)( outside)? -->\s*/;
/** The first release wrote no second line, and named the rule and severity only at the foot of its text. */
const FOOT = /^<sub>`([\w-]+)` \((note|warning|error)\)\..*<\/sub>(?:\s*<\/details>)?\s*(?![^])/m;

export const faultsDigest = (faultIds: readonly string[]): string => digestOf(faultIds.toSorted());

export function withMarker(
  { state, digest, faultIds, rule, severity, all = '', isOutside }: Marker,
  text: string,
): string {
  const faults = faultIds.toSorted().slice(0, FAULTS_KEPT).join(',');
  const shown =
    rule && severity
      ? `<!-- shows rule=${rule} severity=${severity} all=${all}${isOutside ? ' outside' : ''} -->\n`
      : '';
  return `<!-- heirlint:v1 ${state} digest=${digest} faults=${faults} -->\n${shown}\n${text}`;
}

export function splitMarker(body: string): { marker: Marker; text: string } | undefined {
  const [first, state, digest = '', faults = ''] = MARKER.exec(body) ?? [];
  if (!first) return undefined;
  const rest = body.slice(first.length);
  const second = SHOWN.exec(rest);
  const [, rule, severity, all, outside] = second ?? FOOT.exec(rest) ?? [];
  const marker = { state, digest, faultIds: faults.split(','), rule, severity, all, isOutside: !!outside } as Marker;
  return { marker, text: rest.slice(second?.[0].length) };
}
