import type { Hierarchy } from '../../cpp/names/hierarchy.js';
import type { Declaration } from '../../cpp/syntax/summary.js';
import type { ClassInstance } from '../../cpp/types/class-instance.js';
import { addNames, namesIn } from '../../cpp/types/type-refs.js';
import { wordsIn } from '../../support/text.js';

/** The members' names that a change may have affected. */
export type Names = readonly string[] | 'all';

/** Stands for how objects are made, copied and destroyed. */
export const LIFETIME = 'operator=';

type Table = Map<ClassInstance, Set<string> | 'all'>;

function add(table: Table, instance: ClassInstance, names: Names): void {
  const known = table.get(instance);
  if (known === 'all' || !names.length) return;
  table.set(instance, names === 'all' ? names : new Set([...(known ?? []), ...names]));
}

/** The names in a member's types and default arguments. */
export function typeNamesOf(member: Declaration): string[] {
  if (member.kind === 'using') return namesIn({ kind: 'named', name: member.qualifier });
  if (member.kind !== 'function') return 'type' in member ? namesIn(member.type) : [];
  const names = namesIn(member.returns);
  for (const parameter of member.parameters) {
    addNames(parameter.type, names);
    if (parameter.default) names.push(...wordsIn(parameter.default));
  }
  return names;
}

export function mentions(member: Declaration, isMeant: (name: string) => boolean): boolean {
  return typeNamesOf(member).some(isMeant);
}

const mayShapeTypes = (member: Declaration): boolean =>
  member.kind === 'field' ? member.specifiers.includes('static') : member.kind !== 'function';

/** What has to be looked at again in each class. */
export class Concerns {
  private readonly own: Table = new Map();
  private readonly passedOn: Table = new Map();

  constructor(private readonly hierarchy: Hierarchy) {}

  get classes(): ClassInstance[] {
    return [...this.own.keys(), ...this.bases];
  }

  /** The classes whose subclasses are concerned too. */
  get bases(): ClassInstance[] {
    return [...this.passedOn.keys()];
  }

  passedOnBy(base: ClassInstance): ReadonlySet<string> | 'all' {
    return this.passedOn.get(base) ?? new Set();
  }

  addOwn(instance: ClassInstance, names: Names): void {
    add(this.own, instance, names);
  }

  addInherited(instance: ClassInstance, names: Names): void {
    add(this.passedOn, instance, names);
  }

  /** Undefined where any name may be affected. */
  focusOf(instance: ClassInstance): Set<string> | undefined {
    const classes = this.hierarchy.withBases(instance);
    const sets = [this.own.get(instance), ...classes.map((each) => this.passedOn.get(each.pattern()))];
    if (sets.includes('all')) return undefined;
    const focus = new Set(sets.flatMap((names) => [...(names ?? [])]));
    const members = classes.flatMap(({ declaration }) => declaration.members);
    // A member type or constant gives its meaning to the declarations that mention it.
    const types = new Set(
      members.filter((each) => mayShapeTypes(each) && focus.has(each.name)).map(({ name }) => name),
    );
    for (const type of types) {
      for (const member of members.filter((each) => mentions(each, (name) => name === type))) {
        focus.add(member.name);
        if (member.kind === 'alias') types.add(member.name);
      }
    }
    // Conversion functions are one name where their types are, and `<=>` declares `==`.
    const isOperator = (name: string): boolean => /^operator(?: |<=>)/.test(name);
    if ([...focus].some(isOperator))
      for (const name of ['operator==', ...members.map((member) => member.name).filter(isOperator)]) focus.add(name);
    const { name } = instance.declaration;
    return focus.has(LIFETIME) ? focus.add(name).add(`~${name}`) : focus;
  }
}
