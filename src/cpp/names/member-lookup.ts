import { remember, unique } from '../../support/collections.js';
import type { Access } from '../syntax/summary.js';
import { type ClassInstance, isMethod, isStatic, type Member, narrower, wider } from '../types/class-instance.js';
import { compareTypes } from '../types/compare-types.js';
import { classOf } from '../types/types.js';
import { DeclaredMembers } from './declared-members.js';
import type { Hierarchy } from './hierarchy.js';
import type { Instances } from './instances.js';
import type { Resolver } from './resolver.js';

interface Parts {
  resolver: Resolver;
  instances: Instances;
  hierarchy: Hierarchy;
}

/** The subobjects of one class in which a search stopped. */
export interface Subobjects {
  owner: ClassInstance;
  /** The virtual base that they lie in, if any. */
  virtualRoot: ClassInstance | undefined;
  /** One, or two for any more. */
  count: number;
  /** Of the most open way there. */
  access: Access;
}

/** A declaration that a name leads to, with using-declarations followed. */
export interface Candidate extends Member {
  /** Through the class in which the name was looked up. */
  access: Access;
  /** The class's own member that is, or brings in, the declaration. */
  via: Member;
}

export interface Lookup {
  subobjects: readonly Subobjects[];
  candidates: readonly Candidate[];
  isAmbiguous: boolean;
  /** Something unread or unresolved could change the result. */
  isUncertain: boolean;
}

const NOTHING: Lookup = { subobjects: [], candidates: [], isAmbiguous: false, isUncertain: false };

/** Name lookup in a class, as in [class.member.lookup]. */
export class MemberLookup {
  private readonly results = new Map<ClassInstance, Map<string, Lookup>>();
  private readonly searches = new Map<string, Map<ClassInstance, Subobjects[]>>();

  readonly declared: DeclaredMembers;

  constructor(private readonly parts: Parts) {
    this.declared = new DeclaredMembers(parts);
  }

  find(derived: ClassInstance, name: string): Lookup {
    const ofClass = remember(this.results, derived, () => new Map<string, Lookup>());
    const known = ofClass.get(name);
    if (known) return known;
    // Stands in while using-declarations are followed, should they run in a circle.
    ofClass.set(name, NOTHING);
    const found = this.compute(derived, name);
    ofClass.set(name, found);
    return found;
  }

  /** The nearest subobjects whose class passes the test, less those that another dominates. */
  search(
    derived: ClassInstance,
    stopsAt: (owner: ClassInstance) => boolean,
    memo = new Map<ClassInstance, Subobjects[]>(),
  ): Subobjects[] {
    return remember(memo, derived, () => {
      if (stopsAt(derived)) return [{ owner: derived, virtualRoot: undefined, count: 1, access: 'public' }];
      const merged: Subobjects[] = [];
      for (const { base, specifier } of this.parts.hierarchy.basesOf(derived)) {
        for (const found of base ? this.search(base, stopsAt, memo) : []) {
          const virtualRoot = found.virtualRoot ?? (specifier.isVirtual ? base : undefined);
          const access = narrower(found.access, specifier.access);
          const twin = merged.find((other) => other.owner === found.owner && other.virtualRoot === virtualRoot);
          if (!twin) merged.push({ ...found, virtualRoot, access });
          else Object.assign(twin, { count: virtualRoot ? twin.count : 2, access: wider(twin.access, access) });
        }
      }
      return merged.filter(
        ({ virtualRoot }) =>
          !virtualRoot || !merged.some(({ owner }) => this.parts.hierarchy.isVirtualBase(owner, virtualRoot)),
      );
    });
  }

  /** Whether the class inherits the name from the base, and from nowhere else. */
  passesOn(base: ClassInstance, derived: ClassInstance, name: string): boolean {
    const owners = (of: ClassInstance): ClassInstance[] => this.find(of, name).subobjects.map(({ owner }) => owner);
    const inherited = owners(derived);
    return owners(base).every((owner) => inherited.includes(owner));
  }

  private compute(derived: ClassInstance, name: string): Lookup {
    const { hierarchy } = this.parts;
    const subobjects = this.search(
      derived,
      (owner) => this.declared.named(owner, name).length > 0,
      remember(this.searches, name, () => new Map()),
    );
    const isBelowFind = (each: ClassInstance): boolean =>
      !subobjects.length || subobjects.some(({ owner }) => hierarchy.isOrDerivesFrom(each, owner));
    let isUncertain = hierarchy
      .withBases(derived)
      .some((each) => each.declaration.gaps.length && each.mayAlsoDeclare(name) && isBelowFind(each));
    if (!subobjects.length) return isUncertain ? { ...NOTHING, isUncertain } : NOTHING;

    const sets = subobjects.map(({ owner, access }) =>
      this.declared.named(owner, name).flatMap((via): Candidate[] => {
        const targets = via.declaration.kind === 'using' ? this.broughtInBy(via) : [via];
        isUncertain ||= !targets.length;
        return (targets.length ? targets : [via]).map((target) => ({
          owner: target.owner,
          declaration: target.declaration,
          via,
          access: narrower(access, via.declaration.access),
        }));
      }),
    );
    const isSingle = subobjects.length === 1 && subobjects[0]!.count === 1;
    return { subobjects, candidates: sets.flat(), isAmbiguous: !isSingle && this.clash(sets), isUncertain };
  }

  private broughtInBy({ owner, declaration }: Member): readonly Member[] {
    if (declaration.kind !== 'using') return [];
    const { resolver, instances } = this.parts;
    const { qualifier } = declaration;
    const named = resolver
      .resolveAll([{ kind: 'pack', of: { kind: 'named', name: qualifier } }], owner.scope)
      .map((type) => (type.kind === 'pack' ? type.of : type));
    return named.flatMap((type) => {
      const base = type.kind === 'external' ? instances.standardInstance(type) : classOf(type);
      return base && base !== owner ? this.find(base, declaration.name).candidates : [];
    });
  }

  /** Several subobjects agree only where they hold the same declarations, and none of those needs an object. */
  private clash(sets: readonly Candidate[][]): boolean {
    const all = sets.flat();
    const isType = ({ declaration: { kind } }: Member): boolean =>
      kind === 'alias' || kind === 'class' || kind === 'forward' || kind === 'enum' || kind === 'enumerator';
    if (all.every(isType) && unique(all.map(({ owner }) => owner)).length > 1) return !this.nameOneEntity(all);
    const holds = (set: Candidate[], { owner, declaration }: Member): boolean =>
      set.some((each) => each.declaration === declaration && each.owner === owner);
    if (!sets.every((set) => all.every((candidate) => holds(set, candidate)))) return true;
    const needsObject = all.filter((candidate) => !isStatic(candidate));
    return needsObject.length > 0 && (needsObject.length === all.length || !all.every(isMethod));
  }

  private nameOneEntity(candidates: readonly Candidate[]): boolean {
    const types = candidates.map((candidate) =>
      candidate.declaration.name === candidate.owner.declaration.name
        ? candidate.owner.type
        : this.parts.resolver.typeOfMember(candidate),
    );
    const [first] = types;
    // Two enumerators of equal value are still two.
    return types.every(
      (type) =>
        type &&
        first &&
        (type.kind === 'value' || first.kind === 'value'
          ? type.key === first.key
          : compareTypes(type, first) !== 'different'),
    );
  }
}
