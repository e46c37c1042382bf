import { remember, unique } from '../../support/collections.js';
import { isSourceFile, stemOf } from '../../support/paths.js';
import { containsWord } from '../../support/text.js';
import { codeOf, type Definition } from '../classes/definitions.js';
import { Mention, Role } from '../lexical/facts.js';
import { hasNearerRival, mayName } from '../names/visibility.js';
import type { FieldDeclaration, FunctionDeclaration } from '../syntax/summary.js';
import type { ClassInstance } from '../types/class-instance.js';
import { isAssignment, isMove, type Operation } from '../types/operations.js';
import { namesIn } from '../types/type-refs.js';
import { classOf, isReference } from '../types/types.js';
import { type CodeEvent, eventsOf, type MemberUse } from './code-events.js';
import type { CodeParts } from './parts.js';

export interface Use {
  path: string;
  line: number;
  /** What happens there, such as "no longer compiles". */
  effect: string;
}

type Declared = FunctionDeclaration | FieldDeclaration;

/** One is proof enough, so the search ends with the first file that has any. */
const MOST_USES = 3;
const MOST_FILES_NAMING_CLASS = 200;
const MOST_OTHER_FILES = 20;
const FILES_PER_READ = 8;

/** Finds the code that a fault breaks. */
export class Uses {
  private readonly events = new Map<Declared, Map<ClassInstance | string, CodeEvent[]>>();

  constructor(private readonly parts: CodeParts) {}

  eventsIn(definition: Definition): CodeEvent[] {
    const byOwner = remember(this.events, definition.declaration, () => new Map<ClassInstance | string, CodeEvent[]>());
    return remember(byOwner, definition.owner ?? definition.path, () => eventsOf(this.parts, definition));
  }

  /** Where the name is looked up in the class, or in a subclass that inherits it from there. `judge` says what breaks. */
  ofMember(owner: ClassInstance, name: string, judge: (use: MemberUse) => string | undefined): Use[] {
    const { hierarchy, lookup } = this.parts;
    const isOperator = /^operator\W/.test(name);
    const { names, classes } = this.parts.derivedClasses.of(owner);
    const { codebase } = this.parts;
    // Outside the hierarchy's own code, a member is named only after `.`, `->` or `::`.
    const inside = new Set(
      [owner, ...classes].flatMap(({ path, declaration }) => [
        path,
        ...codebase.filesWith(Role.implements, declaration.name),
      ]),
    );
    const mentioning = isOperator
      ? undefined
      : codebase
          .filesMentioning(name)
          .filter((path) => inside.has(path) || codebase.mayMention(path, name, Mention.asMember));
    const paths = this.filesUsing(owner, names, mentioning);
    const symbol = name.slice('operator'.length, name.endsWith('=') ? undefined : 'operator'.length + 1);
    const mentionsIt = (declaration: Declared): boolean =>
      isOperator ? !!codeOf(declaration)?.text.includes(symbol) : containsWord(codeOf(declaration)?.text ?? '', name);
    return this.search(paths, mentionsIt, (event) => {
      if (event.kind !== 'member' || event.name !== name) return undefined;
      const object = classOf(event.object());
      const base = object && hierarchy.withBases(object).find((each) => each === owner || each.pattern() === owner);
      const isOutOfReach =
        event.form === 'unqualified' && object && object !== base && !this.isSeenUnqualified(object, name);
      return base && !isOutOfReach && lookup.passesOn(base, object, name) ? judge(event) : undefined;
    });
  }

  /** Events in definitions that name the class, or an alias of it. */
  around(
    owner: ClassInstance,
    filesNaming: (name: string) => readonly string[],
    judge: (event: CodeEvent) => string | undefined,
  ): Use[] {
    const aliases = this.parts.classes.aliasesOf(owner);
    const names = unique([owner, ...aliases].map(({ declaration }) => declaration.name));
    const paths = unique(names.flatMap((name) => filesNaming(name))).filter(
      (path) => aliases.length || mayName(this.parts.codebase, path, owner.declaration.name, owner.headScope),
    );
    if (!paths.length) return [];
    const mentionsIt = (declaration: Declared): boolean => {
      const text = codeOf(declaration)?.text ?? '';
      const written =
        declaration.kind === 'field'
          ? namesIn(declaration.type)
          : declaration.parameters.flatMap(({ type }) => namesIn(type));
      return names.some((name) => containsWord(text, name) || written.includes(name));
    };
    return this.search(this.likeliestFirst(paths, owner).slice(0, MOST_FILES_NAMING_CLASS), mentionsIt, judge);
  }

  constructionsOf(owner: ClassInstance, effect: string, isAffected: (event: CodeEvent) => boolean = () => true): Use[] {
    const names = new Set([owner, ...this.parts.classes.aliasesOf(owner)].map(({ declaration }) => declaration.name));
    return this.around(
      owner,
      (name) => this.parts.codebase.filesMentioning(name, Mention.byValue),
      (event) => {
        const made =
          event.kind === 'construct' && event.names.some((name) => names.has(name)) ? classOf(event.type()) : undefined;
        return made && (made === owner || made.pattern() === owner) && isAffected(event) ? effect : undefined;
      },
    );
  }

  /** Where one object of the class initialises, or is assigned to, another. */
  copiesOf(owner: ClassInstance, effect: string, operation?: Operation): Use[] {
    return this.around(
      owner,
      (name) => this.parts.codebase.filesMentioning(name),
      (event) => {
        if (
          event.kind !== 'flow' ||
          event.definition.owner === owner ||
          (operation && event.isAssignment !== isAssignment(operation))
        )
          return undefined;
        const [value, target] = [event.value.type(), event.target()];
        if (
          !value ||
          !target ||
          classOf(value) !== owner ||
          classOf(target) !== owner ||
          (!event.isAssignment && isReference(target))
        )
          return undefined;
        // A temporary is built in place, and so may a returned local be.
        const isNamed =
          event.value.expression.kind !== 'call' && event.value.expression.kind !== 'braces' && !event.isReturn;
        const isMoved = value.kind === 'rvalue';
        return (isMoved || isNamed) && (!operation || isMove(operation) === isMoved) ? effect : undefined;
      },
    );
  }

  /** Where `delete` is applied to a pointer to the class. */
  deletionsOf(owner: ClassInstance, effect: string): Use[] {
    const paths = this.filesUsing(
      owner,
      new Set([owner.declaration.name]),
      this.parts.codebase.filesMentioning('delete'),
    );
    return this.search(
      paths,
      (declaration) => containsWord(codeOf(declaration)?.text ?? '', 'delete'),
      (event) => {
        const pointer = event.kind === 'delete' ? event.pointer() : undefined;
        const plain = pointer?.kind === 'const' || pointer?.kind === 'lvalue' ? pointer.of : pointer;
        return plain?.kind === 'pointer' && classOf(plain.of) === owner ? effect : undefined;
      },
    );
  }

  private isSeenUnqualified(derived: ClassInstance, name: string): boolean {
    return this.parts.hierarchy
      .basesOf(derived)
      .some(({ base, isDependent }) => base && !isDependent && this.parts.lookup.find(base, name).candidates.length);
  }

  /** First the files that name the class, themselves or in their own header; then a few that only include it. */
  private *filesUsing(
    owner: ClassInstance,
    names: ReadonlySet<string>,
    mentioning: readonly string[] | undefined,
  ): Generator<string> {
    const { codebase } = this.parts;
    const naming = new Set([...names].flatMap((name) => codebase.filesMentioning(name)));
    const stems = new Set([...naming].map(stemOf));
    const candidates = this.likeliestFirst(mentioning ?? [...naming], owner);
    const isNaming = (path: string): boolean => naming.has(path) || (isSourceFile(path) && stems.has(stemOf(path)));
    const canUse = (path: string): boolean =>
      path === owner.path ||
      codebase.sees(path, owner.path) ||
      (isSourceFile(path) &&
        naming.has(path) &&
        mayName(this.parts.codebase, path, owner.declaration.name, owner.headScope));
    for (const [tier, most] of [
      [candidates.filter(isNaming), MOST_FILES_NAMING_CLASS],
      [candidates.filter((path) => isSourceFile(path) && !isNaming(path)), MOST_OTHER_FILES],
    ] as const) {
      let taken = 0;
      for (const path of tier) {
        if (taken >= most) break;
        if (!canUse(path)) continue;
        taken++;
        yield path;
      }
    }
  }

  /** The class's own files, and then the cheapest, so that a proof is found after little parsing. */
  private likeliestFirst(paths: readonly string[], owner: ClassInstance): string[] {
    const stem = stemOf(owner.path);
    const rankOf = (path: string): number =>
      hasNearerRival(this.parts.codebase, path, owner.declaration.name, owner.headScope)
        ? 2
        : stemOf(path) === stem
          ? 0
          : 1;
    const ranked = paths.map((path) => ({ path, rank: rankOf(path), weight: this.parts.codebase.weightOf(path) }));
    return ranked.sort((a, b) => a.rank - b.rank || a.weight - b.weight).map(({ path }) => path);
  }

  private search(
    paths: Iterable<string>,
    isWanted: (declaration: Declared) => boolean,
    judge: (event: CodeEvent) => string | undefined,
  ): Use[] {
    const found: Use[] = [];
    const remaining = paths[Symbol.iterator]();
    for (;;) {
      const batch: string[] = [];
      for (let next; batch.length < FILES_PER_READ && !(next = remaining.next()).done;) batch.push(next.value);
      if (!batch.length) return found;
      this.parts.codebase.prepare(batch);
      for (const path of batch) {
        this.parts.failures.attempt(path, () => {
          for (const event of this.parts.definitions
            .inFile(path, isWanted)
            .flatMap((definition) => this.eventsIn(definition))) {
            const effect = judge(event);
            if (effect && !found.some((use) => use.path === path && use.line === event.line))
              found.push({ path, line: event.line, effect });
          }
        });
        if (found.length) return found.slice(0, MOST_USES);
      }
    }
  }
}
