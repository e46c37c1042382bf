// Where the version of Qt is not known, only what holds in both is reported.
import type { Profile } from '../../cpp/preprocess/profile.js';
import type { Finding } from '../contract/result.js';

const LOUDNESS = ['note', 'warning', 'error'];
/** Later than any release, and the first one. */
const MINOR_VERSIONS = [99, 0];

export function underOtherQt(profile: Profile): Profile | undefined {
  return profile.qt.length > 1 ? { ...profile, qt: profile.qt.slice(1) } : undefined;
}

/** Each version at the release of its table, and then at others. */
export function withEachQtRelease(profile: Profile): Profile[] {
  const tabled = ([6, 5] as const).map((version) => ({ ...profile, qt: [version] }));
  const others = MINOR_VERSIONS.flatMap((minor) =>
    tabled.map((each) => {
      const release = { QT_VERSION: `${(each.qt[0]! << 16) | (minor << 8)}`, QT_VERSION_MINOR: `${minor}` };
      return { ...each, pinned: { ...each.pinned, ...release } };
    }),
  );
  return [...tabled, ...others];
}

/** The one of the two that claims less, less what the other lacks. */
function commonPart(one: Finding, other: Finding): Finding {
  const claimsLess =
    LOUDNESS.indexOf(other.severity) - LOUDNESS.indexOf(one.severity) || other.faultIds.length - one.faultIds.length;
  const [{ fix, ...modest }, rival] = claimsLess < 0 ? [other, one] : [one, other];
  const shared = (field: 'members' | 'alsoAffects' | 'faultIds'): string[] =>
    modest[field].filter((each) => rival[field].includes(each));
  return {
    ...modest,
    members: shared('members'),
    alsoAffects: shared('alsoAffects'),
    faultIds: shared('faultIds'),
    ...(fix && JSON.stringify(fix) === JSON.stringify(rival.fix) && { fix }),
  };
}

/** Runs an analysis, and again under the other version if that is open and there is a finding to confirm. */
export async function inEveryQt<Result extends { findings: Finding[] }>(
  profile: Profile,
  analyse: (profile: Profile, toConfirm?: readonly Finding[]) => Promise<Result>,
): Promise<Result> {
  const result = await analyse(profile);
  const rival = underOtherQt(profile);
  if (!rival || !result.findings.length) return result;
  const { findings: others } = await analyse(rival, result.findings);
  const byFault = new Map(
    others.flatMap((other) => other.faultIds.map((id) => [`${other.path} ${id}`, other] as const)),
  );
  const findings = result.findings.flatMap((finding) => {
    const twin = finding.faultIds.map((id) => byFault.get(`${finding.path} ${id}`)).find(Boolean);
    return twin ? commonPart(finding, twin) : [];
  });
  return { ...result, findings };
}
