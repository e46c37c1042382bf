import {
  at,
  type BaseEdge,
  declarationOf,
  type Fault,
  fitOf,
  groupBy,
  isField,
  isMethod,
  isSpecialName,
  isStatic,
  labelOf,
  type Member,
  type MemberUse,
  type Model,
  quoted,
  readBody,
  type Repair,
  type Rule,
  type Scope,
  type Subject,
  wordsIn,
} from '../../src/rule-kit.js';

/** With arguments, these are the standard's free functions, found by those arguments. */
const FOUND_BY_ARGUMENTS =
  /^(?:swap|c?r?begin|c?r?end|size|empty|data|get|min|max|abs|move|copy|fill|find|count|sort|reverse|remove|erase|merge|unique|next|prev|advance|distance)$/;

export const dependentBaseName: Rule = {
  id: 'dependent-base-name',
  summary: "A template uses a dependent base's member without `this->`.",
  check(subject) {
    const { model, instance } = subject;
    const edges = model.hierarchy.basesOf(instance);
    const dependent = edges.filter(({ base, isDependent }) => base && isDependent);
    if (
      !dependent.length ||
      edges.some(({ base, isDependent }) => !isDependent && (!base || model.hierarchy.unresolvedBasesOf(base).length))
    )
      return [];
    const sourceOf = (name: string): { edge: BaseEdge; members: Member[] } | undefined => {
      const edge = isDeclaredAround(model, instance.scope, name)
        ? undefined
        : dependent.find(({ base }) => model.lookup.find(base!, name).candidates.length);
      const members = edge
        ? model.lookup
            .find(edge.base!, name)
            .candidates.filter(
              (each) => each.access !== 'private' && (isMethod(each) || isField(each)) && !isSpecialName(each),
            )
        : [];
      return edge && members.length ? { edge, members } : undefined;
    };
    const inherited = new Set(
      dependent
        .flatMap(({ base }) => model.hierarchy.withBases(base!))
        .flatMap(({ members }) => members.map(({ declaration }) => declaration.name))
        .filter(subject.concerns),
    );
    if (!inherited.size) return [];
    const definitions = model.definitions
      .ofClass(instance)
      .filter(
        ({ declaration: { body } }) =>
          body &&
          wordsIn(body.text.replace(/(?:\.|->|::) \w+/g, '')).some((word) => inherited.has(word) && sourceOf(word)) &&
          readBody(body)[0]?.kind !== 'unreadable',
      );
    const uses = definitions
      .flatMap((definition) => model.uses.eventsIn(definition))
      .filter(
        (event): event is MemberUse =>
          event.kind === 'member' && event.form === 'unqualified' && inherited.has(event.name),
      );
    return [...groupBy(uses, ({ name }) => name)].flatMap(([name, all]) => {
      const source = sourceOf(name);
      const meant = all.filter((use) => source?.members.some((member) => couldMean(model, use, member)));
      return source && meant.length ? faultOf(subject, source.edge, source.members[0]!, meant) : [];
    });
  },
};

/** In the class itself, a base that is not dependent, a template parameter or an enclosing class. */
function isDeclaredAround(model: Model, scope: Scope | undefined, name: string): boolean {
  if (!scope) return false;
  const { owner, bindings, outer } = scope;
  const isInherited =
    owner &&
    model.hierarchy
      .basesOf(owner)
      .some(({ base, isDependent }) => base && !isDependent && model.lookup.find(base, name).candidates.length);
  return (
    !!(bindings?.has(name) || owner?.membersNamed(name).length || owner?.mayAlsoDeclare(name) || isInherited) ||
    isDeclaredAround(model, outer, name)
  );
}

function couldMean(model: Model, use: MemberUse, member: Member): boolean {
  if (use.definition.scope.bindings?.has(use.name)) return false;
  if (!isMethod(member)) return true;
  return (
    !!use.args && !(use.args.length && FOUND_BY_ARGUMENTS.test(use.name)) && fitOf(model, use, member) !== 'impossible'
  );
}

function fixFor(member: Member, uses: readonly MemberUse[]): Repair[] | undefined {
  const hasObject = uses.every(({ definition: { owner, declaration } }) =>
    owner!.methodsNamed(declaration.name).every((method) => !isStatic(method)),
  );
  if (!hasObject || isStatic(member) || member.declaration.template) return undefined;
  const { name } = member.declaration;
  const pattern = new RegExp(`(?<![\\w$.]|->|::)${name.replace(/\W/g, '\\$&')}(?![\\w$])`, 'g');
  return [...groupBy(uses, ({ definition, line }) => `${definition.path}:${line}`).values()].map((onLine) => ({
    kind: 'replace',
    path: onLine[0]!.definition.path,
    line: onLine[0]!.line,
    pattern,
    text: `this->${name}`,
    times: onLine.length,
  }));
}

function faultOf(
  { model, instance, label }: Subject,
  edge: BaseEdge,
  member: Member,
  uses: readonly MemberUse[],
): Fault {
  const { name } = member.declaration;
  const places = uses.map(({ definition, line }) => ({ path: definition.path, line }));
  const baseLabel = quoted(labelOf(edge.base!, instance));
  return {
    key: name,
    members: [name],
    severity: 'warning',
    findUses: () => places.slice(0, 3).map((place) => ({ ...place, effect: 'does not find it' })),
    candidateCauses: [edge, ...places, member, ...model.hierarchy.edgesTowards(instance, member.owner)],
    explain: () => ({
      headline: `In ${quoted(label)}, a plain ${quoted(name)} does not find the member of ${baseLabel}.`,
      explanation: `That base depends on a template parameter, so C++ does not look in it for unqualified names. The use at ${at(places[0]!)} fails to compile, or binds to something else called ${quoted(name)}.`,
      advice: `Write ${quoted(`this->${name}`)}, or add ${quoted(`using ${edge.specifier.text}::${name};`)} to ${quoted(label)}.`,
      related: declarationOf(member),
      bases: [member.owner],
      fix: fixFor(member, uses),
    }),
  };
}
