// All that is asked about one class's ownership, worked out on demand and within one budget.
import { remember, unique } from '../../support/collections.js';
import type { Callable } from '../overloads/callable.js';
import type { ClassInstance, Method } from '../types/class-instance.js';
import { type Operation, OPERATIONS } from '../types/operations.js';
import { classOf, unqualified } from '../types/types.js';
import { deletionOfElements, sharedElementsOf } from './containers.js';
import { countsReferences, type FieldUses } from './field-uses.js';
import { LeftOut, type Omission } from './left-out.js';
import { Explorer, OverBudget } from './machine/explorer.js';
import type { Site, Storage } from './machine/heap.js';
import { Focus } from './machine/natures.js';
import { destroyObject } from './machine/objects.js';
import { isOffered, mayLeaveOut, swapOf } from './offered.js';
import type { OwnershipParts } from './parts.js';
import type { Pimpl } from './pimpl.js';
import { type Built, type Seed, Seeds } from './seeds.js';
import { type Flaw, Sequences } from './sequences.js';
import { type CopyMeaning, copyMeaningOf } from './sharing.js';
import { anyObject, stateOf } from './states.js';

/** Where a destructor frees a state. */
export interface Release {
  at: Site;
  /** The file whose code applies `delete`, where that is how it is freed. */
  deletedIn: string | undefined;
}

function mayBeLeftUnset({ isPrivate, behaviour, form, field }: Pimpl): boolean {
  return isPrivate && behaviour === 'raw' && form !== 'container' && !field.declaration.initializer;
}

export class Study {
  /** Which budget it went past, if any. */
  unfinished: string | undefined;
  /** Whether an object can be left without its state, as by a move. Known once the flaws are. */
  mayBeEmpty = false;
  private readonly answers = new Map<unknown, unknown>();

  /** `candidates` are the class's pimpls and those of its bases that it fills, owned or not. */
  constructor(
    private readonly parts: OwnershipParts,
    private readonly uses: FieldUses,
    private readonly owner: ClassInstance,
    private readonly candidates: (which?: 'private') => readonly Pimpl[],
  ) {}

  /** Undefined where no way through the destructor is seen to free it. */
  releaseOf(pimpl: Pimpl): Release | undefined {
    if (pimpl.form === 'container') {
      const at = deletionOfElements(this.parts, pimpl);
      return at && { at, deletedIn: at.path };
    }
    const freed = this.endsOf(pimpl).find(({ freedAt }) => freedAt);
    return freed && { at: freed.freedAt!, deletedIn: freed.deletedIn };
  }

  /** Whether the destructor frees it only sometimes, as where references are counted. */
  isCounted(pimpl: Pimpl): boolean {
    const ends = pimpl.behaviour === 'raw' && pimpl.form === 'pointer' ? this.endsOf(pimpl) : [];
    return (
      ends.some(({ freedAt }) => freedAt) &&
      ends.some(({ freedAt }) => !freedAt) &&
      !!pimpl.implementation?.fields.some((field) => this.uses.of(field, this.explorer.focus).some(countsReferences))
    );
  }

  /** Whether a plain copy of the state would be right: it is one object, which neither points back to its owner nor frees anything by hand. */
  copiesStateSoundly(pimpl: Pimpl): boolean {
    const { implementation } = pimpl;
    const { pointers, resolver, specialMembers } = this.parts;
    if (!implementation || this.endsOf(pimpl).some(({ isArray }) => isArray)) return false;
    const isImplicit = specialMembers.of(implementation, 'copy constructor').origin !== 'written';
    const pointsBack = implementation.fields.some((field) => {
      const type = resolver.typeOfField(field);
      return classOf(pointers.of(type)?.pointee ?? type) === this.owner;
    });
    return !pointsBack && !(isImplicit && specialMembers.destructorOf(implementation));
  }

  /** The pimpls that are the class's to copy and to free. */
  get owned(): Pimpl[] {
    return this.answer('owned', [], () =>
      this.candidates().filter(
        (pimpl) =>
          pimpl.form !== 'container' &&
          pimpl.behaviour !== 'observer' &&
          (pimpl.behaviour !== 'raw' ||
            pimpl.form === 'buffer' ||
            pimpl.form === 'wrapper' ||
            this.endsOf(pimpl).some(({ freedAt, hasEscaped }) => freedAt || (hasEscaped && pimpl.isPrivate))),
      ),
    );
  }

  /** The copies and moves that code outside the class can perform. */
  get operations(): Operation[] {
    return OPERATIONS.filter((operation) => isOffered(this.parts, this.owner, operation));
  }

  get flaws(): Flaw[] {
    return this.answer('flaws', [], () => {
      // Telling what it owns takes the header of each pointer's type, and a run of the destructor.
      if (this.isPinned && !this.candidates('private').some(mayBeLeftUnset)) return [];
      const shared = this.candidates().flatMap((pimpl) =>
        pimpl.form === 'container' ? sharedElementsOf(this.parts, pimpl, () => this.operations) : [],
      );
      if (shared.length || !this.owned.length) return shared;
      const { operations } = this;
      const isWritten = [
        this.parts.specialMembers.destructorOf(this.owner),
        ...operations.map((each) => this.methodOf(each)),
      ].some(Boolean);
      const isWorthRunning = (pimpl: Pimpl): boolean =>
        operations.length ? isWritten || (pimpl.isPrivate && pimpl.behaviour !== 'shared') : mayBeLeftUnset(pimpl);
      if (!this.owned.some(isWorthRunning)) return [];
      const sequences = new Sequences(this.explorer, this.builder, this.seeds, this.uses);
      const flaws = [...sequences.unsetBy(this.recipes), ...sequences.flawsOf(operations, this.swap)];
      this.mayBeEmpty = sequences.mayBeEmpty;
      return flaws;
    });
  }

  /** The pimpls whose state is the class's own secret, each with the class that its constructors build. */
  get secrets(): Pimpl[] {
    return this.answer('secrets', [], () =>
      this.owned.flatMap((pimpl) => {
        const isInherited = pimpl.field.owner !== this.owner;
        const built = isInherited || unqualified(pimpl.pointee).key === 'void' ? this.builtFor(pimpl) : undefined;
        if (!pimpl.isPrivate || (isInherited && (!built || built === pimpl.implementation))) return [];
        return built ? { ...pimpl, implementation: built } : pimpl;
      }),
    );
  }

  get omissions(): Omission[] {
    return this.answer('omissions', [], () => {
      const { parts, owner, swap } = this;
      if (this.isPinned && !swap) return [];
      const isCopiedByPointer = this.candidates().some(
        ({ behaviour, form }) => behaviour === 'deep' || form === 'wrapper',
      );
      const operations = OPERATIONS.filter(
        (each) =>
          (isCopiedByPointer || parts.specialMembers.of(owner, each).origin === 'written') &&
          isOffered(parts, owner, each),
      );
      return [...operations, ...(swap ? [swap] : [])]
        .filter((each) => this.secrets.length || mayLeaveOut(parts, owner, each))
        .flatMap((each) => this.leftOut.by(each));
    });
  }

  /** What its state's own copy leaves out, judged by how this class uses it. */
  adopt(omission: Omission): Omission | undefined {
    const fields = omission.kind === 'base' ? omission.fields : [omission.field];
    if (!fields.some((field) => this.leftOut.isPartOfValue(field, omission.action))) return undefined;
    return omission.kind === 'field'
      ? { ...omission, isValue: this.leftOut.isShownToBeValue(omission.field) }
      : omission;
  }

  copyMeaningOf(operation: Operation): CopyMeaning {
    return this.answer(operation, undefined, () => {
      const seed = this.seeds.find(({ isEmpty }) => !isEmpty);
      return seed && copyMeaningOf(this.explorer, this.builder, seed, operation);
    });
  }

  methodOf(action: Operation | 'swap' | 'constructor'): Method | undefined {
    if (action === 'constructor') return undefined;
    if (action !== 'swap') return this.parts.specialMembers.of(this.owner, action).method;
    return this.swap?.owner && { owner: this.owner, declaration: this.swap.declaration };
  }

  /** Its objects can be neither copied nor moved. Without a deleted copy, telling that would resolve every field. */
  private get isPinned(): boolean {
    return this.parts.specialMembers.of(this.owner, 'copy constructor').origin === 'deleted' && !this.operations.length;
  }

  private get swap(): Callable | undefined {
    return this.answer('swap', undefined, () => swapOf(this.parts, this.owner));
  }

  /** What each way through the destructor leaves of the state. */
  private endsOf(pimpl: Pimpl): Storage[] {
    return this.answer(pimpl, [], () => {
      const attempts = new Explorer(new Focus(this.parts, this.owner, [pimpl])).cover((run) => {
        const object = anyObject(run);
        const { storage } = stateOf(run, object, pimpl)!;
        destroyObject(run, object);
        return storage;
      });
      return attempts.flatMap(({ result }) => result ?? []);
    });
  }

  /** The class of the state, where all constructors build the same. */
  private builtFor(pimpl: Pimpl): ClassInstance | undefined {
    const [only, other] = unique(
      this.recipes.flatMap(({ attempt: { run, result } }) => (result && stateOf(run, result, pimpl)?.instance) ?? []),
    );
    return other ? undefined : only;
  }

  private get explorer(): Explorer {
    return this.answer('explorer', undefined!, () => new Explorer(new Focus(this.parts, this.owner, this.owned)));
  }

  private get leftOut(): LeftOut {
    return this.answer(
      'left out',
      undefined!,
      () =>
        new LeftOut(new Explorer(new Focus(this.parts, this.owner, this.secrets)), this.uses, () =>
          this.seeds.some(({ isEmpty }) => isEmpty),
        ),
    );
  }

  private get builder(): Seeds {
    return new Seeds(this.explorer, this.uses);
  }

  private get seeds(): Seed[] {
    return this.answer('seeds', [], () => this.builder.sound(this.recipes));
  }

  private get recipes(): Built[] {
    return this.answer('recipes', [], () => this.builder.recipes());
  }

  private answer<Answer>(question: unknown, pastBudget: Answer, work: () => Answer): Answer {
    return remember(this.answers, question, () => {
      try {
        return work();
      } catch (error) {
        if (!(error instanceof OverBudget)) throw error;
        this.unfinished ??= error.message;
        return pastBudget;
      }
    }) as Answer;
  }
}
