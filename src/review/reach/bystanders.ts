// Most subclasses cannot notice that a base has another member. The index tells which, so that their files are not read.
import { Mention, Role } from '../../cpp/lexical/facts.js';
import type { Model } from '../../cpp/model.js';
import type { Directive } from '../../cpp/preprocess/directive.js';
import { type ClassInstance, has, isMethod, isSpecialName, type Member } from '../../cpp/types/class-instance.js';
import type { Side } from '../../repository/project/side.js';
import type { TypeRef } from '../../cpp/syntax/summary.js';
import { namesIn } from '../../cpp/types/type-refs.js';
import { append, remember, unique } from '../../support/collections.js';
import { baseName, isSourceFile } from '../../support/paths.js';
import { containsWord } from '../../support/text.js';
import { mayBeLeftToSubclasses } from './altered-bodies.js';

/** Only a class that spells such a member's name, or that has a second base, can notice it. */
function isOrdinary(member: Member): boolean {
  const { declaration } = member;
  const isLeftToSubclasses = declaration.kind === 'field' && mayBeLeftToSubclasses(declaration);
  const isPure = isMethod(member) && has(member, 'pure');
  return !isSpecialName(member) && !declaration.macro && !isLeftToSubclasses && !isPure;
}

/** A name by which subclasses may be found, in one file or in any. */
interface Lead {
  key: string;
  name: string;
  onlyIn: string | undefined;
}

export class Bystanders {
  private readonly embedders: ReadonlySet<string>;
  private readonly basesByFile = new Map<string, Set<string> | undefined>();
  private readonly explored = new Set<string>();
  /** The leads below which some class may notice, and those that each lies below. */
  private readonly noticing = new Set<string>();
  private readonly above = new Map<string, string[]>();

  private constructor(
    private readonly model: Model,
    private readonly side: Side,
    private readonly names: readonly string[],
    headers: readonly string[],
    /** No second base can have one of the names. */
    private readonly areUnrivalled: boolean,
  ) {
    this.embedders = new Set(headers.flatMap((path) => side.filesWith(Role.embeds, baseName(path).toLowerCase())));
  }

  /** Undefined where any subclass may notice that the base's members of these names have changed. */
  static of(model: Model, side: Side, base: ClassInstance, names: readonly string[]): Bystanders | undefined {
    const bases = model.failures.attempt(base.path, () => model.hierarchy.withBases(base), base.name);
    const membersOf = (owner: ClassInstance): Member[] => names.flatMap((name) => owner.membersNamed(name));
    if (!names.every((name) => /^\w+$/.test(name)) || !bases?.flatMap(membersOf).every(isOrdinary)) return undefined;
    // Without a virtual destructor, a virtual function is a fault of each subclass.
    const isVirtual = (member: Member): boolean => isMethod(member) && has(member, 'virtual');
    const hasVirtualDestructor = bases.some((each) => each.membersNamed(`~${each.declaration.name}`).some(isVirtual));
    if (!hasVirtualDestructor && membersOf(base).some(isVirtual)) return undefined;
    const mentioning = names.flatMap((name) => side.filesMentioning(name, Mention.inDeclaration));
    const headers = unique(mentioning).filter((path) => !isSourceFile(path));
    const spellsOne = ({ macro }: Directive): boolean =>
      !!macro && names.some((name) => containsWord(macro.text, name));
    if (headers.some((path) => side.indexOf(path)?.directives.some(spellsOne))) return undefined;
    // A class may have a second base in Qt, whose names no file of the repository shows.
    const areUnrivalled =
      !side.setup.profile.qt.length &&
      headers.every((path) => path === base.path) &&
      model.classes.inFile(base.path).every((each) => each === base || !membersOf(each).length);
    return new Bystanders(model, side, names, headers, areUnrivalled);
  }

  /** Whether none of the file's subclasses of `base` can notice, nor any of theirs. */
  areAllIn(path: string, base: string): boolean {
    const leads = this.leadsIn(path, base);
    this.explore(leads ?? []);
    return !!leads && !leads.some(({ key }) => this.noticing.has(key));
  }

  /** Undefined where the file itself may notice. */
  private leadsIn(path: string, base: string): Lead[] | undefined {
    const { side } = this;
    if (this.embedders.has(path) || this.names.some((name) => side.mayMention(path, name))) return undefined;
    const onlyIn = isSourceFile(path) && !side.includersOf(path).length ? path : undefined;
    if (onlyIn && this.areUnrivalled) return [];
    return side.plainSubclassesOf(base, path)?.map((name) => ({ key: `${name} ${onlyIn}`, name, onlyIn }));
  }

  /** The index takes each argument of a macro for a base. Reading this file may spare reading all that define that name. */
  private namesAsBase(path: string, name: string): boolean {
    const { classes, failures } = this.model;
    // Another build may have a subclass there.
    if (this.side.filesWith(Role.derivesInBranch, name).includes(path) || this.side.isBaseInMacro(name)) return true;
    const typesIn = (): TypeRef[] => [
      ...classes.aliasesIn(path).map(({ declaration }) => declaration.type),
      ...classes
        .inFile(path)
        .flatMap(({ declaration: { bases, template = [] } }) => [
          ...bases.map(({ type }) => type),
          ...template.flatMap((each) => each.default ?? []),
        ]),
    ];
    const names = remember(this.basesByFile, path, () =>
      failures.attempt(path, () => new Set(typesIn().flatMap(namesIn))),
    );
    return names?.has(name) ?? true;
  }

  private explore(starts: readonly Lead[]): void {
    const { side } = this;
    const pending = [...starts];
    for (const { key, name, onlyIn } of pending) {
      if (this.explored.has(key)) continue;
      this.explored.add(key);
      const isInRange = (path: string): boolean => !onlyIn || path === onlyIn;
      const others = [...side.filesWith(Role.passes, name), ...side.filesInstantiatingMixins([name])];
      if (others.some(isInRange)) this.markNoticing(key);
      for (const path of side.filesWith(Role.derivesFrom, name).filter(isInRange)) {
        const leads = this.leadsIn(path, name) ?? (this.namesAsBase(path, name) ? undefined : []);
        if (!leads || leads.some((lead) => this.noticing.has(lead.key))) this.markNoticing(key);
        if (this.noticing.has(key)) break;
        for (const lead of leads!) {
          append(this.above, lead.key, key);
          pending.push(lead);
        }
      }
    }
  }

  private markNoticing(start: string): void {
    const keys = new Set([start]);
    for (const key of keys) {
      if (!this.noticing.has(key)) for (const each of this.above.get(key) ?? []) keys.add(each);
      this.noticing.add(key);
    }
  }
}
