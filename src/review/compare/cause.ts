import { Role } from '../../cpp/lexical/facts.js';
import type { Model } from '../../cpp/model.js';
import type { TypeRef } from '../../cpp/syntax/summary.js';
import type { ClassInstance } from '../../cpp/types/class-instance.js';
import { signatureOf, spellType } from '../../cpp/types/spelling.js';
import { namesIn } from '../../cpp/types/type-refs.js';
import { unique } from '../../support/collections.js';
import type { CandidateCause, Lines } from '../contract/rule.js';
import type { Comparison } from './comparison.js';
import type { Anchor } from './edits.js';
import type { Found } from './inspection.js';

const MOST_ALIAS_NAMES = 200;

function classOfCause(candidate: CandidateCause): ClassInstance | undefined {
  return 'owner' in candidate ? candidate.owner : 'derived' in candidate ? candidate.derived : undefined;
}

function linesOf(candidate: CandidateCause): Required<Lines> & { firstLine: number } {
  if ('path' in candidate)
    return {
      path: candidate.path,
      line: candidate.line,
      firstLine: candidate.line,
      lastLine: candidate.lastLine ?? candidate.line,
    };
  const { line, firstLine, lastLine } = 'owner' in candidate ? candidate.declaration : candidate.specifier;
  return { path: classOfCause(candidate)!.path, line, firstLine, lastLine };
}

/** What a member or a base says that can matter to a rule. */
function gistOf(candidate: Exclude<CandidateCause, Lines>): string {
  if ('derived' in candidate)
    return `${candidate.specifier.access} ${candidate.specifier.isVirtual} ${candidate.specifier.text}`;
  const { declaration } = candidate;
  const specifiers =
    'specifiers' in declaration
      ? declaration.specifiers.filter((word) => !/override|inline|constexpr|noexcept|noreturn/.test(word))
      : [];
  const details =
    declaration.kind === 'function'
      ? `${!!declaration.body} ${declaration.parameters.filter(({ hasDefault }) => hasDefault).length}`
      : 'type' in declaration
        ? spellType(declaration.type)
        : declaration.kind === 'using'
          ? declaration.qualifier.at(-1)!.name
          : '';
  return `${declaration.access} ${declaration.kind} ${specifiers} ${signatureOf(candidate)} ${details}`;
}

function typesIn(candidate: CandidateCause): TypeRef[] {
  if ('path' in candidate) return [];
  if ('derived' in candidate) return [candidate.specifier.type];
  const { declaration } = candidate;
  return declaration.kind === 'function'
    ? declaration.parameters.map(({ type }) => type)
    : 'type' in declaration
      ? [declaration.type]
      : [];
}

function firstOf<Item>(items: Iterable<Item>, find: (item: Item) => Anchor | undefined): Anchor | undefined {
  for (const item of items) {
    const anchor = find(item);
    if (anchor) return anchor;
  }
  return undefined;
}

/** Finds the changed line that brought a fault in, from the most direct evidence to the least. */
export class Causes {
  constructor(private readonly comparison: Comparison) {}

  of(found: Found): Anchor | undefined {
    const { edits, models, counterparts } = this.comparison;
    const { target, site, fault } = found;
    const naming = [
      ...(target.alias ? [{ path: target.path, line: target.line }] : []),
      ...(target.namedAt ? [target.namedAt] : []),
      ...(site === target.instance ? [] : models.after.hierarchy.edgesTowards(target.instance, site)),
    ];
    const candidateCauses = [...naming, ...fault.candidateCauses].filter((each) => !classOfCause(each)?.isBuiltIn);
    const novel = candidateCauses.filter(
      (each) => !this.existsOnOtherSide(each, models.before, (of) => counterparts.before(of)),
    );
    const gone = this.formerCausesOf(found).filter(
      (each) => !this.existsOnOtherSide(each, models.after, (of) => counterparts.after(of)),
    );
    const involved = unique([
      target.instance,
      ...candidateCauses.flatMap((each) => classOfCause(each) ?? []),
      ...models.after.hierarchy.withBases(target.instance),
    ]);
    const edited = (candidate: CandidateCause): Anchor | undefined => {
      const { path, line, firstLine, lastLine } = linesOf(candidate);
      return edits.added(path, line) ?? edits.within(path, firstLine, lastLine);
    };
    return (
      firstOf(novel, edited) ??
      firstOf(gone.map(linesOf), ({ path, line, lastLine }) => edits.deleted(path, line, lastLine)) ??
      firstOf(novel, (each) => this.macroAt(models.after, each)) ??
      firstOf(gone, (each) => this.macroAt(models.before, each)) ??
      this.aliasBehind(candidateCauses, involved) ??
      firstOf(candidateCauses, edited) ??
      firstOf(this.comparison.macros, ([name, anchor]) =>
        involved.some(({ path }) => models.after.codebase.mayMention(path, name)) ? anchor : undefined,
      ) ??
      firstOf(involved, ({ path, declaration }) =>
        edits.within(path, declaration.firstLine, declaration.closingLine),
      ) ??
      firstOf([...involved, ...candidateCauses.map(linesOf)], ({ path }) => edits.within(path, 0, Infinity)) ??
      this.anyEdit(target.path)
    );
  }

  private formerCausesOf({ target, fault }: Found): CandidateCause[] {
    const { counterparts, models } = this.comparison;
    const olds = models.after.hierarchy
      .withBases(target.instance)
      .flatMap((each) => counterparts.before(each.pattern()) ?? []);
    const members = olds.flatMap((old) => fault.members.flatMap((name) => old.membersNamed(name)));
    const edges =
      models.before.failures.attempt(target.path, () => olds.flatMap((old) => models.before.hierarchy.basesOf(old))) ??
      [];
    return [...(fault.formerCauses ?? []), ...members, ...edges].filter((each) => !classOfCause(each)?.isBuiltIn);
  }

  private existsOnOtherSide(
    candidate: CandidateCause,
    other: Model,
    counterpartOf: (instance: ClassInstance) => ClassInstance | undefined,
  ): boolean {
    if ('path' in candidate) return false;
    const counterpart = counterpartOf(classOfCause(candidate)!.pattern());
    const rivals = !counterpart
      ? []
      : 'owner' in candidate
        ? counterpart.membersNamed(candidate.declaration.name)
        : other.hierarchy.basesOf(counterpart);
    return rivals.some((rival) => gistOf(rival) === gistOf(candidate));
  }

  /** A changed macro that the line expands, or a changed file that it includes. */
  private macroAt(model: Model, candidate: CandidateCause): Anchor | undefined {
    const { macros, edits } = this.comparison;
    const { path, firstLine, lastLine } = linesOf(candidate);
    const uses = model.files.of(path).summary.macroUses?.split(' ') ?? [];
    const used = uses
      .map((use) => use.split(':'))
      .flatMap(([line, name]) => (+line! >= firstLine && +line! <= lastLine ? name! : []));
    const included = 'owner' in candidate ? candidate.declaration.macro : undefined;
    return (
      firstOf(used, (name) => macros.get(name)) ??
      (included === undefined ? undefined : edits.within(included, 0, Infinity))
    );
  }

  /** A changed alias, or a new class of an old name, that the declarations mention directly or through other aliases. */
  private aliasBehind(
    candidateCauses: readonly CandidateCause[],
    involved: readonly ClassInstance[],
  ): Anchor | undefined {
    const {
      edits,
      models: { after },
      counterparts,
      paths,
    } = this.comparison;
    const names = new Set(candidateCauses.flatMap(typesIn).flatMap(namesIn));
    for (const name of names) {
      const nearby = unique([
        ...involved.map(({ path }) => path),
        ...paths.after.filter((path) => after.codebase.mayMention(path, name)),
        ...after.codebase.filesWith(Role.declares, name),
      ]);
      const aliases = nearby
        .flatMap((path) => after.classes.aliasesIn(path))
        .filter(({ declaration }) => declaration.name === name);
      const newcomers = paths.after
        .flatMap((path) => after.classes.inFile(path))
        .filter((each) => each.declaration.name === name && !counterparts.before(each));
      const anchor = firstOf(
        [...aliases, ...newcomers],
        ({ scope: { path }, declaration }) =>
          edits.within(path, declaration.firstLine, declaration.lastLine) ??
          this.macroAt(after, { path, line: declaration.line }),
      );
      if (anchor) return anchor;
      for (const { declaration } of aliases)
        for (const word of namesIn(declaration.type)) if (names.size < MOST_ALIAS_NAMES) names.add(word);
    }
    return undefined;
  }

  private anyEdit(harmed: string): Anchor | undefined {
    const { edits, sides } = this.comparison;
    const files = edits.files.toSorted(
      (a, b) => +sides.after.sees(harmed, b.afterPath ?? '') - +sides.after.sees(harmed, a.afterPath ?? ''),
    );
    return firstOf(
      files,
      ({ beforePath = '', afterPath = '' }) =>
        edits.added(afterPath, 0, Infinity) ?? edits.deleted(beforePath, 0, Infinity),
    );
  }
}
