import { remember, uniqueBy } from '../../support/collections.js';
import { Role } from '../lexical/facts.js';
import type { ClassInstance, Field } from '../types/class-instance.js';
import type { Operation } from '../types/operations.js';
import { namesIn } from '../types/type-refs.js';
import { isReference } from '../types/types.js';
import { type Exposure, Exposures } from './exposures.js';
import { FieldUses } from './field-uses.js';
import { Forms, isBuffer } from './forms.js';
import type { Omission } from './left-out.js';
import type { OwnershipParts } from './parts.js';
import type { Pimpl } from './pimpl.js';
import type { Flaw } from './sequences.js';
import type { CopyMeaning } from './sharing.js';
import { Study } from './study.js';
import { TranslationUnits } from './translation-units.js';

/** By the declarations alone: a constructor takes what a field points to, so that a subclass can bring its own. */
function takesStateFromSubclasses(base: ClassInstance): boolean {
  const taken = base
    .methodsNamed(base.declaration.name)
    .flatMap(({ declaration }) => (declaration.access === 'private' ? [] : declaration.parameters))
    .flatMap(({ type }) =>
      namesIn(type)
        .filter((name) => name !== base.declaration.name)
        .slice(-1),
    );
  return (
    !base.isBuiltIn &&
    base.fields.some(
      ({ declaration }) =>
        declaration.access !== 'public' &&
        namesIn(declaration.type)
          .slice(-1)
          .some((name) => taken.includes(name)),
    )
  );
}

/** Recognises pimpl classes, and tells what the copies and moves of any class do with what it holds. */
export class Pimpls {
  readonly units: TranslationUnits;
  private readonly forms: Forms;
  private readonly uses: FieldUses;
  private readonly byField = new Map<ClassInstance, Map<Field['declaration'], Pimpl | undefined>>();
  private readonly studies = new Map<ClassInstance, Study>();

  constructor(private readonly parts: OwnershipParts) {
    this.forms = new Forms(parts);
    this.uses = new FieldUses(parts);
    this.units = new TranslationUnits(parts);
  }

  of(owner: ClassInstance): Pimpl[] {
    return this.among(owner, () => true);
  }

  privateOf(owner: ClassInstance): Pimpl[] {
    return this.among(owner, (field) => this.forms.mayBePrivate(field)).filter(({ isPrivate }) => isPrivate);
  }

  /** Telling whether a field is a pimpl reads other files, so it pays to leave out those that cannot matter. */
  among(owner: ClassInstance, matters: (field: Field) => boolean): Pimpl[] {
    const known = remember(this.byField, owner, () => new Map<Field['declaration'], Pimpl | undefined>());
    return owner.fields.flatMap(
      (field) => (matters(field) && remember(known, field.declaration, () => this.forms.of(field))) || [],
    );
  }

  /** The members that need a state's complete type. Those in source files count only with `readsSources`. */
  exposuresOf(owner: ClassInstance, readsSources: boolean): Exposure[] {
    const exposures = new Exposures(this.parts, this.units, readsSources);
    return this.among(owner, exposures.testOfFieldsIn(owner)).flatMap((pimpl) =>
      exposures.of(pimpl, () => this.studyOf(owner).releaseOf(pimpl)),
    );
  }

  studyOf(owner: ClassInstance): Study {
    return remember(
      this.studies,
      owner,
      () =>
        new Study(this.parts, this.uses, owner, (which) => [
          ...(which === 'private' ? this.privateOf(owner) : this.of(owner)),
          ...this.inheritedBy(owner),
        ]),
    );
  }

  /** Less those that it only inherits. */
  flawsOf(owner: ClassInstance): Flaw[] {
    return this.studyOf(owner).flaws.filter(
      ({ field, action, kind }) =>
        field.owner === owner ||
        !this.studyOf(field.owner).flaws.some(
          (each) =>
            each.action.endsWith('assignment') === action.endsWith('assignment') &&
            (each.kind === kind || kind !== 'slices'),
        ),
    );
  }

  /** What a pimpl class's copies leave out, with what its state's own copies do. */
  omissionsOfPimpl(owner: ClassInstance): Omission[] {
    const study = this.studyOf(owner);
    const isPimplClass = this.privateOf(owner).length > 0 || this.inheritedBy(owner).length > 0;
    if (!isPimplClass || !study.operations.length || !study.secrets.length) return [];
    // A shared state is copied not with its owner, but when that detaches.
    const ofStates = study.secrets
      .filter((pimpl) => pimpl.behaviour === 'shared' || study.isCounted(pimpl))
      .flatMap(({ implementation }) => (implementation ? this.studyOf(implementation).omissions : []))
      .flatMap((each) => (each.action === 'copy constructor' && study.adopt(each)) || []);
    return uniqueBy([...study.omissions, ...ofStates], (each) =>
      each.kind === 'field' ? each.field.declaration : each,
    );
  }

  /** What the copies of any other class leave out. */
  omissionsOf(owner: ClassInstance): Omission[] {
    const study = this.studyOf(owner);
    return !study.omissions.length ||
      study.secrets.length ||
      this.parts.hierarchy.withBases(owner).some((each) => !each.isBuiltIn && this.isState(each))
      ? []
      : study.omissions;
  }

  /** Whether a change to a copy shows in the original. Of its other pointers, only those that `counts` picks matter. */
  copyMeaningOf(
    owner: ClassInstance,
    operation: Operation,
    counts: (name: string) => boolean = () => true,
  ): CopyMeaning {
    const { pointers, resolver } = this.parts;
    const study = this.studyOf(owner);
    const meaning = study.secrets.length ? study.copyMeaningOf(operation) : 'independent';
    const mayShare = owner.fields.some((field) => {
      if (study.secrets.some((each) => each.field.declaration === field.declaration) || !counts(field.declaration.name))
        return false;
      const type = resolver.typeOfField(field);
      const pointer = pointers.of(type);
      const isValue =
        !pointer || pointer.behaviour === 'deep' || pointer.behaviour === 'unique' || pointer.pointee.kind === 'const';
      return isReference(type) || type.kind === 'unknown' || !isValue;
    });
    return meaning === 'independent' && (mayShare || !owner.fields.length) ? undefined : meaning;
  }

  /** Why the class's ownership was checked only in part. It runs nothing. */
  unfinishedOf(owner: ClassInstance): { line: number; reason: string }[] {
    const budget = this.studies.get(owner)?.unfinished;
    return budget
      ? [{ line: owner.declaration.line, reason: `following its copies and moves takes more than ${budget}` }]
      : [];
  }

  private inheritedBy(owner: ClassInstance): Pimpl[] {
    const bases = [...this.parts.hierarchy.ancestorsOf(owner).keys()].filter(takesStateFromSubclasses);
    return bases.flatMap((base) => this.privateOf(base));
  }

  /** Whether it is the private state of a pimpl class. */
  isState(instance: ClassInstance): boolean {
    const { codebase, classes } = this.parts;
    const { name } = instance.declaration;
    const enclosing =
      instance.headScope.owner ?? instance.headScope.outer?.owner ?? instance.headScope.outer?.outer?.owner;
    const paths = new Set([
      instance.path,
      ...(enclosing ? [enclosing.path] : []),
      ...codebase.filesWith(Role.announces, name),
      ...codebase.includersOf(instance.path).slice(0, 3),
    ]);
    return [...paths]
      .flatMap((path) => classes.inFile(path))
      .filter((holder) =>
        holder.fields.some(({ declaration: { type } }) => isBuffer(type) || namesIn(type).includes(name)),
      )
      .some((holder) => this.studyOf(holder).secrets.some(({ implementation }) => implementation === instance));
  }
}
