// What a change of access takes away from the users of a class.
import { unique } from '../../support/collections.js';
import { type Definition, lastLineOf } from '../classes/definitions.js';
import { isBaseAccessible, isInside } from '../code/access.js';
import { expressionsIn } from '../code/body.js';
import { mentions } from '../code/file-uses.js';
import type { Construction, Flow } from '../code/flows.js';
import type { Use } from '../code/use-search.js';
import type { Uses } from '../code/uses.js';
import { Role } from '../lexical/facts.js';
import type { Pointers } from '../libraries/pointers.js';
import { aritiesAreApart } from '../overloads/callable.js';
import type { Access } from '../syntax/summary.js';
import {
  type BaseEdge,
  type ClassInstance,
  isMethod,
  isSpecialName,
  type Member,
  narrower,
} from '../types/class-instance.js';
import { signatureOf } from '../types/spelling.js';
import { namesIn } from '../types/type-refs.js';
import { bare, classOf, decayed } from '../types/types.js';
import { constructorsRunBy, localsMadeBy } from './constructors.js';
import type { BodyParts, SearchParts } from './parts.js';

interface Parts extends BodyParts, SearchParts {
  uses: Uses;
  pointers: Pointers;
}

const MOST_INHERITED_NAMES = 60;
const MOST_FILES_OF_FRIEND = 12;

export const isNarrower = (now: Access, before: Access): boolean => narrower(now, before) !== before;

/** The members, own or inherited, that have less access through the class than it gave them before. */
export function narrowedMembersOf({ lookup }: BodyParts, instance: ClassInstance, old: ClassInstance): Member[] {
  const own = instance.members.filter((member) => {
    const { name, access } = member.declaration;
    const namesakes = old.membersNamed(name);
    const wasWider = ({ declaration }: Member): boolean => isNarrower(access, declaration.access);
    if (!name || !namesakes.some(wasWider)) return false;
    const twin = namesakes.find((each) => signatureOf(each) === signatureOf(member));
    if (twin) return wasWider(twin);
    const staysApart = (former: Member): boolean =>
      isMethod(member) &&
      isMethod(former) &&
      aritiesAreApart(member.declaration, former.declaration) &&
      instance.membersNamed(name).some((each) => signatureOf(each) === signatureOf(former));
    return !isSpecialName(member) && namesakes.every(wasWider) && !namesakes.every(staysApart);
  });
  const inherited = old.members.flatMap(({ declaration: { name, access } }) =>
    access === 'private' || !name || instance.membersNamed(name).length
      ? []
      : (lookup.find(instance, name).candidates.find((each) => isNarrower(each.access, access)) ?? []),
  );
  return [...own, ...inherited];
}

/** The lines in which the label that gives the member its access can stand. */
export function sectionOf({ owner, declaration }: Member): { path: string; line: number; lastLine: number } {
  const { members, lastLine } = owner.declaration;
  const earlier = members.slice(0, members.indexOf(declaration));
  const start = earlier.findLastIndex(({ access }) => access !== declaration.access);
  const line = Math.min((members[start]?.lastLine ?? lastLine) + 1, declaration.firstLine);
  return { path: owner.path, line, lastLine: members[start + 1]!.firstLine };
}

function friendNamesOf({ declaration: { friendClasses = [], friendFunctions = [] } }: ClassInstance): string[] {
  const classes = friendClasses.flatMap((type) => (type.kind === 'named' ? type.name.at(-1)!.name : namesIn(type)));
  return [...classes, ...friendFunctions.map(({ name }) => name)];
}

/** Finds the code that a class's narrower access shuts out. */
export class AccessLosses {
  private readonly effect: string;

  constructor(
    private readonly parts: Parts,
    private readonly owner: ClassInstance,
    private readonly before: { uses: Uses; owner: ClassInstance } | undefined,
  ) {
    this.effect = before ? 'no longer compiles' : 'does not compile';
  }

  ofMember(member: Member): Use[] {
    const { name } = member.declaration;
    if (name === 'operator=' || !isSpecialName(member)) return this.ofName(name);
    const { uses } = this.parts;
    const isOutside = (definition: Definition | undefined): boolean =>
      !!definition && isInside(this.owner, { definition, scope: () => definition.scope }) === false;
    const runsIt = (made: Construction): boolean =>
      isOutside(made.definition) &&
      (name.startsWith('~')
        ? localsMadeBy(this.parts, made).length > 0
        : constructorsRunBy(this.parts, made).some((callee) => callee.declaration === member.declaration));
    const deletions = name.startsWith('~') ? uses.ofObjects.deletionsOf(this.owner, this.effect) : [];
    return this.checked([
      ...uses.ofObjects.constructionsOf(this.owner, this.effect, runsIt),
      ...deletions.filter((use) => isOutside(this.definitionAt(use))),
    ]);
  }

  /** The conversions to the base, or failing those the uses of what the class inherits from it. */
  ofBase({ base }: BaseEdge): Use[] {
    const { uses, hierarchy } = this.parts;
    const classes = hierarchy.withBases(base!);
    for (const each of classes) {
      const found = this.checked(
        uses.ofObjects.conversionsTo(this.owner, each, this.effect, (flow) => this.isBarred(flow, each)),
      );
      if (found.length) return found;
    }
    const inherited = classes
      .flatMap(({ members }) => members)
      .filter((member) => member.declaration.access !== 'private' && !isSpecialName(member));
    const names = unique(inherited.map(({ declaration }) => declaration.name));
    for (const name of names
      .filter((each) => each && !this.owner.membersNamed(each).length)
      .slice(0, MOST_INHERITED_NAMES)) {
      const found = this.ofName(name);
      if (found.length) return found;
    }
    return [];
  }

  /** For each friend that the class no longer has, the members that its code still names. */
  ofFormerFriends(): { friend: string; member: Member; uses: Use[] }[] {
    const { codebase, definitions, uses } = this.parts;
    const friends = friendNamesOf(this.owner);
    const closed = this.owner.members.filter((each) => each.declaration.access !== 'public' && !isSpecialName(each));
    return unique(this.before ? friendNamesOf(this.before.owner) : [])
      .filter((friend) => !friends.includes(friend))
      .flatMap((friend) => {
        const paths = friend.startsWith('operator')
          ? [this.owner.path, ...codebase.filesWith(Role.implements, this.owner.declaration.name)]
          : unique([Role.declares, Role.implements].flatMap((role) => codebase.filesWith(role, friend)));
        const names = closed.map(({ declaration }) => declaration.name).filter(Boolean);
        const code = (paths.length ? paths : codebase.filesMentioning(friend))
          .slice(0, MOST_FILES_OF_FRIEND)
          .flatMap((path) => definitions.inFile(path, (declaration) => mentions(declaration, names)))
          .filter(({ owner, declaration }) => declaration.name === friend || owner?.name.split('::').includes(friend));
        const isBarredIn = (definition: Definition, name: string): boolean =>
          mentions(definition.declaration, [name]) &&
          uses.inFiles.members.in(definition, name).some((use) => uses.answers.of(use).kind === 'fails');
        const member = closed.find(({ declaration }) => code.some((each) => isBarredIn(each, declaration.name)));
        return member ? { friend, member, uses: this.ofName(member.declaration.name) } : [];
      });
  }

  /** The other classes whose code these uses are. */
  classesWith(uses: readonly Use[]): ClassInstance[] {
    return unique(uses.flatMap((use) => this.definitionAt(use)?.owner ?? [])).filter((each) => each !== this.owner);
  }

  private ofName(name: string): Use[] {
    const { owner, before } = this;
    return this.checked(this.parts.uses.harmed({ owner, name, before, failures: ['inaccessible'] }));
  }

  /** Tests sometimes open every class with `#define private public`. */
  private checked(uses: readonly Use[]): Use[] {
    const { codebase } = this.parts;
    const openers = ['private', 'protected'].flatMap((word) => codebase.filesWith(Role.definesMacro, word));
    return uses.filter(({ path }) => !openers.some((opener) => opener === path || codebase.sees(path, opener)));
  }

  private definitionAt({ path, line }: Use): Definition | undefined {
    const holdsLine = (declaration: Definition['declaration']): boolean =>
      declaration.firstLine <= line &&
      line <= (declaration.kind === 'function' ? lastLineOf(declaration) : declaration.lastLine);
    return this.parts.definitions.inFile(path, holdsLine)[0];
  }

  private isBarred({ value, how }: Flow, base: ClassInstance): boolean {
    const { expressions, pointers, bodies } = this.parts;
    const type = expressions.typeOf(value)!;
    const from = classOf(pointers.of(decayed(bare(type)))?.pointee ?? type);
    // A C-style cast ignores access.
    const isForced =
      how === 'cast' &&
      expressionsIn(bodies.of(value.place.definition)!).some(
        (each) => each.kind === 'cast' && each.operand === value && each.style === 'c',
      );
    return !!from && !isForced && isBaseAccessible(this.parts, from, base, value.place) === false;
  }
}
