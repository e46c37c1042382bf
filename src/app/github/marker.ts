/** What a comment remembers about itself, in an HTML comment on its first line. It holds no path or line number. */
export interface Marker {
  /** `returned` is open, after having been resolved. */
  state: 'open' | 'resolved' | 'returned';
  /** Of what the comment says, so that it is edited only when that changes. */
  digest: string;
  faultIds: string[];
}

/** Enough for two findings with one cause to share some, whatever else changes, and small beside a body's limit. */
const FAULTS_KEPT = 200;

// Only at the very start, where no text from the repository can stand.
const MARKER = /^<!-- heirlint:v1 (open|resolved|returned) digest=([0-9a-f]+) faults=([0-9a-f,]*) -->\s*/;

export function withMarker({ state, digest, faultIds }: Marker, text: string): string {
  const faults = faultIds.toSorted().slice(0, FAULTS_KEPT).join(',');
  return `<!-- heirlint:v1 ${state} digest=${digest} faults=${faults} -->\n\n${text}`;
}

export function splitMarker(body: string): { marker: Marker; text: string } | undefined {
  const [whole, state, digest = '', faults = ''] = MARKER.exec(body) ?? [];
  if (!whole) return undefined;
  const marker = { state: state as Marker['state'], digest, faultIds: faults.split(',') };
  return { marker, text: body.slice(whole.length) };
}
