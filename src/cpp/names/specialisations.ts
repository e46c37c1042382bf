import { Role } from '../lexical/facts.js';
import { remember, unique } from '../../support/collections.js';
import { wordsIn } from '../../support/text.js';
import type { ClassDeclaration } from '../syntax/summary.js';
import { KEYWORDS } from '../syntax/words.js';
import { withBindings } from '../types/class-instance.js';
import { deduceAll, DEDUCED } from '../types/deduction.js';
import type { Entry } from './file-table.js';
import type { Model } from '../model.js';
import { bindArguments, flatten, unboundParameters } from './template-parameters.js';
import type { TemplateType, Type } from '../types/types.js';

type Definition = Entry<ClassDeclaration>;

/** Of a trait that more files specialise, only those are read that mention one of the arguments. */
const MOST_FILES_READ_UNASKED = 6;

/** Finds a class template's specialisations, and ranks them. */
export class Specialisations {
  private readonly patterns = new Map<Definition, Type[]>();
  private readonly byFile = new Map<string, Definition[]>();

  constructor(private readonly model: Model) {}

  /** The one that the arguments select, with its parameters bound. */
  select(template: TemplateType, args: Type[]): Definition | 'primary' | 'unknown' {
    const matches = [];
    for (const candidate of this.specialisationsOf(template, args)) {
      const patterns = this.patternOf(template, candidate, DEDUCED);
      const bindings = new Map<string, Type>();
      const verdict = deduceAll(patterns, args, bindings);
      if (verdict === 'different') continue;
      if (verdict === 'unknown' || candidate.declaration.isConstrained) return 'unknown';
      matches.push({ candidate, patterns, bindings });
    }
    const best = matches.find((one, _, all) =>
      all.every(
        (other) =>
          other === one || deduceAll(other.patterns, this.patternOf(template, one.candidate, ''), new Map()) === 'same',
      ),
    );
    if (!best) return matches.length ? 'unknown' : 'primary';
    return { ...best.candidate, scope: withBindings(best.candidate.scope, best.bindings) };
  }

  private patternOf(template: TemplateType, candidate: Definition, marker: string): Type[] {
    const compute = (): Type[] => {
      const { declaration, scope } = candidate;
      const written = this.model.resolver.resolveAll(
        declaration.specialises!,
        withBindings(
          scope,
          unboundParameters(declaration.template, (name) => marker + name),
        ),
      );
      const bound =
        written.length < template.declaration.template!.length
          ? bindArguments(this.model, this.model.instances.withDefaults(template), written, template.scope)
          : undefined;
      return bound ? flatten(bound.values()) : written;
    };
    return marker ? remember(this.patterns, candidate, compute) : compute();
  }

  private specialisationsOf({ declaration: { name }, scope, key }: TemplateType, args: readonly Type[]): Definition[] {
    const { codebase, namespaces } = this.model;
    const isSpecialisation = (entry: Entry): entry is Definition =>
      entry.declaration.kind === 'class' && !!entry.declaration.specialises;
    const definedIn = (path: string): Definition[] =>
      remember(this.byFile, `${key}\0${scope.path}\0${path}`, () => {
        const entries = scope.owner
          ? scope.owner.membersNamed(name).map(({ declaration }) => ({ declaration, scope }))
          : namespaces.entriesIn(path, scope.namespace, name);
        return entries
          .filter(isSpecialisation)
          .map((entry) => (scope.owner ? entry : { ...entry, scope: { ...entry.scope, namespace: scope.namespace } }));
      });
    if (scope.owner) return definedIn(scope.path);
    const all = codebase.filesWith(Role.specialises, name);
    const words = wordsIn(
      args
        .map((each) => each.key)
        .join()
        .replace(/\w+::/g, ''),
    );
    const mayMatch = (path: string): boolean =>
      codebase.filesWith(Role.specialisesBroadly, name).includes(path) ||
      words.some((word) => !KEYWORDS.has(word) && codebase.mayMention(path, word));
    const paths = (all.length > MOST_FILES_READ_UNASKED ? all.filter(mayMatch) : all).filter((path) =>
      this.model.mayName(path, name, scope),
    );
    codebase.prepare(paths);
    return unique([scope.path, ...paths]).flatMap(definedIn);
  }
}
