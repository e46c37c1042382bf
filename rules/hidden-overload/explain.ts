import {
  audienceOf,
  canRename,
  declarationOf,
  type Explanation,
  type ExplanationContext,
  isMethod,
  labelOf,
  listed,
  type Member,
  named,
  quoted,
  type Repair,
  type Subject,
  unique,
  noUsingBecause,
  usingsFor,
} from '../../src/rule-kit.js';
import type { Hidden, Hiding } from './hidden.js';

type Declare = Repair & { kind: 'declare' };

const KINDS: Partial<Record<Member['declaration']['kind'], string>> = {
  field: 'The field ',
  enumerator: 'The enumerator ',
  using: 'The using-declaration ',
  function: '',
};

function fixFor(
  { model, instance }: Subject,
  { name, hiders, hidden }: Hiding,
): { fix?: Declare[]; obstacle?: string } {
  const overloads = hidden.filter(({ loss }) => loss === 'member');
  const canOverload = [...hiders, ...overloads].every((each) => isMethod(each) || each.declaration.kind === 'using');
  const edges = unique(overloads.map(({ edge }) => edge));
  if (!canOverload || instance.isInstantiation || !edges.length) return {};
  const usings = usingsFor(model, edges, name);
  if ('obstacle' in usings) return usings;
  const fix = usings.map(({ text, access }): Declare => {
    const beside = hiders.findLast(({ declaration }) => declaration.access === access) ?? hiders.at(-1)!;
    return { kind: 'declare', owner: instance, access, declarations: [text], beside: beside.declaration };
  });
  return { fix };
}

function consequence({ label }: Subject, { hiders }: Hiding, shown: readonly Hidden[], isUsed: boolean): string {
  const [first] = shown as [Hidden];
  const name = quoted(hiders[0]!.declaration.name);
  if (first.loss === 'access') return `It has less access, so callers of ${name} on ${quoted(label)} are shut out.`;
  if (first.loss === 'defaults')
    return `Default arguments are not inherited, so a call on ${quoted(label)} must pass them.`;
  if (!isMethod(first) || !hiders.some(isMethod)) return `${name} on ${quoted(label)} does not find the base's member.`;
  const outcome = isUsed ? '' : ': it fails to compile, or converts its arguments and runs the wrong function';
  return `A call on ${quoted(label)} never considers ${shown.length > 1 ? 'them' : 'the hidden function'}${outcome}.`;
}

/** What mends it whatever the overloads are. */
function safeRemedy({ model, instance }: Subject, { hiders }: Hiding, shown: readonly Hidden[]): string {
  const [first] = shown as [Hidden];
  const { name } = first.declaration;
  if (first.loss === 'defaults') return "repeat the base's default arguments";
  const renamable = [hiders, shown].find((side) => side.every((each) => canRename(model, each)));
  const rename = renamable && `rename ${quoted(`${labelOf(renamable[0]!.owner, instance, first.owner)}::${name}`)}`;
  if (first.loss === 'access') return [rename, `make it ${first.access}`].filter(Boolean).join(', or ');
  return rename ?? `have callers name the base, as in ${quoted(`${labelOf(first.owner, instance)}::${name}`)}`;
}

export function explain(
  subject: Subject,
  hiding: Hiding,
  shown: readonly Hidden[],
  { uses, now, isFailedOverride }: ExplanationContext & { isFailedOverride: boolean },
): Explanation {
  const { instance, label } = subject;
  const { hiders } = hiding;
  const [first] = hiders as [Member];
  const owners = unique(shown.map(({ owner }) => owner));
  // Where only calls through the base are harmed, a using-declaration would silence the fault and mend nothing.
  const isInSight = audienceOf({ declaration: instance.declaration, scope: instance.headScope }).kind !== 'anyone';
  const { fix, obstacle } = isFailedOverride && isInSight && !uses.length ? {} : fixFor(subject, hiding);
  const hider =
    hiders.length === 1 && !instance.isInstantiation
      ? (KINDS[first.declaration.kind] ?? 'The type ') + named(first, ...owners)
      : quoted(`${labelOf(instance, ...owners)}::${first.declaration.name}`);
  // The links give each signature.
  const bases = listed(
    owners.map((owner) => quoted(labelOf(owner, instance))),
    { limit: 2 },
  );
  const lost = shown.length > 1 ? `${shown.length} overloads in ${bases}` : named(shown[0]!, instance);
  const remedy = safeRemedy(subject, hiding, shown);
  const overriding = isFailedOverride
    ? 'If it is meant to override, match the signature and mark it `override`. Otherwise '
    : '';
  const sentence = (text: string): string =>
    `${overriding ? overriding + text : text[0]!.toUpperCase() + text.slice(1)}.`;
  const usings = fix?.flatMap(({ declarations }) => declarations).join(' ');
  return {
    headline: `${hider} ${now}hides ${lost}.`,
    explanation: consequence(subject, hiding, shown, uses.length > 0),
    advice:
      (obstacle ? `${noUsingBecause(obstacle)} ` : '') +
      sentence(usings ? `add ${quoted(usings)} to ${quoted(label)}` : remedy),
    adviceWithoutFix: sentence(remedy),
    related: [
      ...hiders.slice(0, 2).flatMap((each) => declarationOf(each)),
      ...shown.slice(0, 4).flatMap((each) => declarationOf(each, 'is hidden')),
    ],
    bases: owners,
    fix,
  };
}
