import { arityOf, fitOf, mayCollide } from '../../src/model/calls.js';
import {
  type BaseEdge,
  type ClassInstance,
  isMethod,
  isSpecialName,
  isStatic,
  type Method,
  narrower,
} from '../../src/model/class-instance.js';
import { compareTypes } from '../../src/model/compare-types.js';
import type { Model } from '../../src/model/model.js';
import { has } from '../../src/model/overrides.js';
import { labelOf, signatureOf } from '../../src/model/spelling.js';
import { bare, classOf, isConst, isReference, type Type } from '../../src/model/types.js';
import type { MemberUse } from '../../src/model/uses.js';
import { usingDeclarationFor } from '../../src/model/using-declarations.js';
import type { Fault, Repair, Rule, Subject } from '../../src/review/rule.js';
import { groupBy, unique, uniqueBy } from '../../src/support/collections.js';
import type { Access } from '../../src/syntax/summary.js';
import { declarationOf, listed, named, quoted } from '../wording.js';

const SIBLINGS_IN_A_CONVENTION = 3;

interface Hidden extends Method {
  edge: BaseEdge;
  access: Access;
}

export const hiddenOverload: Rule = {
  id: 'hidden-overload',
  summary: "A function hides its bases' overloads of the same name.",
  family: 'lookup',
  isInherited: true,
  check(subject) {
    if (!subject.instance.declaration.bases.length) return [];
    const byName = groupBy(
      subject.instance.methods.filter((method) => !isSpecialName(method) && subject.concerns(method.declaration.name)),
      ({ declaration }) => declaration.name,
    );
    return [...byName].flatMap(([name, hiders]) => {
      const hidden = hiddenBy(subject, name, hiders);
      return hidden.length ? faultOf(subject, name, hiders, hidden) : [];
    });
  },
};

function hiddenBy({ model, instance }: Subject, name: string, hiders: readonly Method[]): Hidden[] {
  const inherited = model.hierarchy.basesOf(instance).flatMap((edge): Hidden[] => {
    const found = edge.base && edge.specifier.access !== 'private' ? model.lookup.find(edge.base, name) : undefined;
    // What could not be called through the base is no loss.
    if (!found || found.isAmbiguous || found.isUncertain) return [];
    return found.candidates.flatMap((candidate) =>
      isMethod(candidate) && candidate.access !== 'private' && !has(candidate, 'deleted')
        ? { ...candidate, edge, access: narrower(candidate.access, edge.specifier.access) }
        : [],
    );
  });
  const own = inherited.length ? model.lookup.find(instance, name) : undefined;
  if (!own || own.isUncertain) return [];
  const visible = [
    ...hiders,
    ...own.candidates.filter((each) => each.owner !== instance).flatMap((each) => (isMethod(each) ? each : [])),
  ];
  const isKept = (base: Method): boolean =>
    visible.some(
      (each) => each.declaration === base.declaration || model.overrides.compareSignatures(each, base) !== 'different',
    );
  const hidden = uniqueBy(
    inherited.filter((base) => !isKept(base)),
    ({ declaration }) => declaration,
  );
  // A function marked `override` that matches nothing means that a type was misread.
  const isMisread = (hider: Method): boolean =>
    has(hider, 'override') &&
    !model.overrides.overriddenBy(hider).length &&
    !model.overrides.overriddenBy(hider, 'unknown').length &&
    hidden.some(
      (base) =>
        base.declaration.parameters.length === hider.declaration.parameters.length &&
        base.declaration.qualifiers === hider.declaration.qualifiers,
    );
  return hiders.some(isMisread) ? [] : hidden;
}

function takesEveryCall(model: Model, hider: Method, base: Hidden): boolean {
  const [own, wanted] = [arityOf(hider.declaration), arityOf(base.declaration)];
  if (
    own.least > wanted.least ||
    own.most < wanted.most ||
    narrower(hider.declaration.access, base.access) !== base.access
  )
    return false;
  const takesObject =
    isStatic(hider) ||
    (!isStatic(base) &&
      (hider.declaration.qualifiers === base.declaration.qualifiers ||
        hider.declaration.qualifiers === 'const' ||
        base.owner.isStandard));
  const parameters = model.overrides.parametersOf(hider);
  const takes = (own: Type | undefined, given: Type): boolean => {
    if (!own || own.kind === 'pack' || bare(own).key.startsWith('#')) return true;
    const bindsAnything = !isReference(own) || (own.kind === 'lvalue' && isConst(own)) || own.key === given.key;
    return bindsAnything && compareTypes(bare(own), bare(given)) !== 'different';
  };
  return takesObject && model.overrides.parametersOf(base).every((given, i) => takes(parameters[i], given));
}

/** Legal, and mostly meant. */
function isIdiom({ model, instance }: Subject, hiders: readonly Method[], base: Hidden): boolean {
  if (hiders.every((hider) => has(hider, 'deleted'))) return true;
  if (isStatic(base) && hiders.every(isStatic)) return true;
  if (base.declaration.macro && hiders.every(({ declaration }) => declaration.macro === base.declaration.macro))
    return true;
  if (model.overrides.isVirtual(base)) return false;
  const isCrtpDefault = base.owner.type.args.some(
    (argument) =>
      argument.kind === 'class' && model.hierarchy.lineageOf(instance).some(({ name }) => name === argument.name),
  );
  // The standard's own streams hide `rdbuf(buffer)` in this way.
  const isStreamBuffer = base.owner.isStandard && base.declaration.name === 'rdbuf';
  // Comparing or swapping with a mere base would ignore half of the object.
  const takesOwnClass = (method: Method): boolean =>
    model.overrides.parametersOf(method).some((type) => classOf(type) === method.owner);
  const isSelfTyped =
    /^(?:swap|operator(?:[=!<>]=|[<>]|<=>))$/.test(base.declaration.name) &&
    (base.owner.isStandard || takesOwnClass(base)) &&
    hiders.some(takesOwnClass);
  return isCrtpDefault || isSelfTyped || isStreamBuffer || hiders.some((hider) => takesEveryCall(model, hider, base));
}

/** The class overrides one overload and leaves the others, as several of its siblings already did. */
function followsConvention({ model, change }: Subject, hiders: readonly Method[], base: Hidden): boolean {
  const { name } = base.declaration;
  const oldBase = change?.before(base.owner.pattern());
  const isOld = oldBase?.methodsNamed(name).some((old) => signatureOf(old) === signatureOf(base));
  if (!isOld || !hiders.every((hider) => model.overrides.overriddenBy(hider).length)) return false;
  if (change?.previous?.instance.membersNamed(name).length) return false;
  const hidesToo = (old: ClassInstance | undefined): boolean => {
    const members = old?.membersNamed(name) ?? [];
    return members.length > 0 && members.length < oldBase!.methodsNamed(name).length && members.every(isMethod);
  };
  return (
    model.classes.offspringOf(base.owner).classes.filter((sibling) => hidesToo(change!.before(sibling))).length >=
    SIBLINGS_IN_A_CONVENTION
  );
}

function effectOn(
  model: Model,
  call: MemberUse,
  hiders: readonly Method[],
  hidden: readonly Hidden[],
): string | undefined {
  if (!call.args) return undefined;
  const reachable = hidden.filter(({ access }) => access === 'public' || call.isOnThis);
  const wanted = reachable.map((method) => fitOf(model, call, method));
  const offered = hiders.map((method) => fitOf(model, call, method));
  if (offered.every((fit) => fit === 'impossible'))
    return wanted.some((fit) => fit !== 'impossible') ? 'does not compile' : undefined;
  if (!wanted.includes('exact') || offered.includes('exact') || offered.includes('possible')) return undefined;
  const chosen = hiders[offered.indexOf('converted')]!;
  return has(chosen, 'deleted') ? 'does not compile' : `silently runs ${named(chosen)} instead`;
}

function fixFor(
  { model, instance }: Subject,
  name: string,
  hiders: readonly Method[],
  hidden: readonly Hidden[],
): Repair[] | undefined {
  const all = [...hiders, ...hidden];
  const collide = hidden.some((base) =>
    all.some((other) => other.owner !== base.owner && mayCollide(model, base, other)),
  );
  const edges = unique(hidden.map(({ edge }) => edge));
  const usings = edges.flatMap((edge) => usingDeclarationFor(model, edge, name) ?? []);
  if (collide || instance.isInstantiation || usings.length < edges.length) return undefined;
  return usings.map(({ text, access }) => {
    const beside = hiders.findLast(({ declaration }) => declaration.access === access) ?? hiders.at(-1)!;
    return { kind: 'declare', owner: instance, access, declarations: [text], beside: beside.declaration };
  });
}

function faultOf(subject: Subject, name: string, hiders: readonly Method[], hidden: readonly Hidden[]): Fault {
  const { model, instance, label } = subject;
  const harmful = hidden.filter((base) => !isIdiom(subject, hiders, base) && !followsConvention(subject, hiders, base));
  const shown = harmful.length ? harmful : hidden;
  const owners = unique(shown.map(({ owner }) => owner));
  const edges = unique(owners.flatMap((owner) => model.hierarchy.edgesTowards(instance, owner)));
  const overridesNothing = (hider: Method): boolean => !model.overrides.overriddenBy(hider).length;
  const candidates = model.lookup.find(instance, name).candidates.flatMap((each) => (isMethod(each) ? each : []));
  return {
    key: name,
    members: [name],
    severity: harmful.length ? 'warning' : 'note',
    findUses: () => model.uses.ofMember(instance, name, (call) => effectOn(model, call, candidates, hidden)),
    suspects: [...hiders.filter(overridesNothing), ...shown, ...hiders, ...edges],
    explain({ uses, now }) {
      const fix = fixFor(subject, name, hiders, hidden);
      const lost = listed(
        shown.map((base) => named(base, instance)),
        { limit: shown.length > 2 ? 1 : 2 },
      );
      const hider =
        hiders.length === 1 && !instance.isInstantiation
          ? named(hiders[0]!, ...owners)
          : quoted(`${labelOf(instance, ...owners)}::${name}`);
      const meantToOverride = shown.some((base) => model.overrides.isVirtual(base)) && hiders.every(overridesNothing);
      const using = fix?.flatMap((repair) => (repair.kind === 'declare' ? repair.declarations : [])).join(' ');
      const remedy = using
        ? `Add ${quoted(using)} to ${quoted(label)}`
        : `Redeclare the hidden ${shown.length > 1 ? 'overloads' : 'overload'} in ${quoted(labelOf(instance))} and forward to the base`;
      return {
        headline: `${hider} ${now}hides ${lost}.`,
        explanation: `C++ stops at the first class that declares ${quoted(name)}, so a call on ${quoted(label)} never considers ${shown.length > 1 ? 'those overloads' : 'that overload'}${uses.length ? '.' : ': it fails to compile, or converts its arguments and runs the wrong function.'}`,
        advice: `${remedy}, or rename one of the functions.${meantToOverride ? ' If it was meant to override, match the signature and mark it `override`.' : ''}`,
        related: [
          ...hiders.slice(0, 2).flatMap((each) => declarationOf(each, 'hides the others')),
          ...shown.slice(0, 4).flatMap((each) => declarationOf(each, 'is hidden')),
        ],
        bases: owners,
        fix,
      };
    },
  };
}
