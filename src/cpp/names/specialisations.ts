import { remember, unique } from '../../support/collections.js';
import { wordsIn } from '../../support/text.js';
import { Role } from '../lexical/facts.js';
import { KEYWORDS } from '../syntax/words.js';
import { withBindings } from '../types/class-instance.js';
import { deduceAll, DEDUCED } from '../types/deduction.js';
import type { TemplateType, Type } from '../types/types.js';
import type { Codebase } from './codebase.js';
import type { ClassEntry, Entry } from './file-table.js';
import type { Instances } from './instances.js';
import type { Namespaces } from './namespaces.js';
import type { Resolver } from './resolver.js';
import { bindArguments, flatten, unboundParameters } from './template-parameters.js';
import { mayName } from './visibility.js';

interface Parts {
  codebase: Codebase;
  namespaces: Namespaces;
  resolver: Resolver;
  instances: Instances;
}

/** Of a trait that more files specialise, only those are read that mention one of the arguments. */
const MOST_FILES_READ_UNASKED = 6;

/** Finds a class template's specialisations, and ranks them. */
export class Specialisations {
  private readonly patterns = new Map<ClassEntry, Type[]>();
  private readonly byFile = new Map<string, ClassEntry[]>();

  constructor(private readonly parts: Parts) {}

  /** The one that the arguments select, with its parameters bound. */
  select(template: TemplateType, args: Type[]): ClassEntry | 'primary' | 'unknown' {
    const matches = [];
    for (const candidate of this.specialisationsOf(template, args)) {
      const patterns = this.patternOf(template, candidate, DEDUCED);
      const bindings = new Map<string, Type>();
      const verdict = deduceAll(patterns, args, bindings);
      if (verdict === 'different') continue;
      if (verdict === 'unknown' || candidate.declaration.requires) return 'unknown';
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

  private patternOf(template: TemplateType, candidate: ClassEntry, marker: string): Type[] {
    const compute = (): Type[] => {
      const { declaration, scope } = candidate;
      const written = this.parts.resolver.resolveAll(
        declaration.specialises!,
        withBindings(
          scope,
          unboundParameters(declaration.template, (name) => marker + name),
        ),
      );
      const bound =
        written.length < template.declaration.template!.length
          ? bindArguments(this.parts.resolver, this.parts.instances.withDefaults(template), written, template.scope)
          : undefined;
      return bound ? flatten(bound.values()) : written;
    };
    return marker ? remember(this.patterns, candidate, compute) : compute();
  }

  private specialisationsOf({ declaration: { name }, scope, key }: TemplateType, args: readonly Type[]): ClassEntry[] {
    const { codebase, namespaces } = this.parts;
    const isSpecialisation = (entry: Entry): entry is ClassEntry =>
      entry.declaration.kind === 'class' && !!entry.declaration.specialises;
    const definedIn = (path: string): ClassEntry[] =>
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
      mayName(this.parts.codebase, path, name, scope),
    );
    return unique([scope.path, ...paths]).flatMap(definedIn);
  }
}
