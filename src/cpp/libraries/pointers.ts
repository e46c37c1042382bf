import type { PointerKind } from '../../config/config.js';
import type { Model } from '../model.js';
import { bare, classOf, lastName, type Type } from '../types/types.js';

/** `scoped` can be neither copied nor moved; `observer` owns nothing. */
export type PointerBehaviour = PointerKind | 'raw' | 'scoped' | 'observer';

export interface Pointer {
  behaviour: PointerBehaviour;
  pointee: Type;
  /** Whether destroying the pointer runs `delete` where the pointer's own code is instantiated. */
  deletesInline: boolean;
  /** The repository's own class, which may allocate when it is made. */
  isWrapped?: boolean;
}

/** Boost, Qt and the standard use these names alike, and so do the copies that projects keep of them. */
const KNOWN = new Map<string, PointerBehaviour>([
  ['unique_ptr', 'unique'],
  ['TUniquePtr', 'unique'],
  ['scoped_ptr', 'scoped'],
  ['QScopedPointer', 'scoped'],
  ['shared_ptr', 'shared'],
  ['intrusive_ptr', 'shared'],
  ['QSharedPointer', 'shared'],
  ['QExplicitlySharedDataPointer', 'shared'],
  ['TSharedPtr', 'shared'],
  ['TSharedRef', 'shared'],
  ['QSharedDataPointer', 'deep'],
  ['indirect', 'deep'],
  ['QPointer', 'observer'],
  ['TObjectPtr', 'observer'],
]);

const DELETES_INLINE =
  /^(?:unique_ptr|TUniquePtr|scoped_ptr|QScopedPointer|QSharedDataPointer|QExplicitlySharedDataPointer)$/;

export function configuredBehaviour(model: Model, name: string): PointerKind | undefined {
  const isMeant = (written: string): boolean =>
    `::${name}`.endsWith(`::${written.replace(/^::/, '')}`) || written.endsWith(`::${name}`);
  return Object.entries(model.configuredPointers).find(([written]) => isMeant(written))?.[1];
}

/** A raw pointer, or a smart one that the table or the config file knows. */
export function pointerOf(model: Model, written: Type): Pointer | undefined {
  const type = bare(written);
  if (type.kind === 'pointer') return { behaviour: 'raw', pointee: type.of, deletesInline: false };
  if ((type.kind !== 'class' && type.kind !== 'external') || !type.args[0]) return undefined;
  const [pointee, deleter] = type.args;
  const name = lastName(type.name);
  if (name === 'propagate_const') return pointerOf(model, pointee);
  const configured = configuredBehaviour(model, type.name);
  const behaviour = configured ?? KNOWN.get(name);
  const hasOwnDeleter = !!deleter && !/default_delete|QScopedPointerDeleter/.test(deleter.key);
  return (
    behaviour && {
      behaviour,
      pointee,
      deletesInline: !configured && DELETES_INLINE.test(name) && !hasOwnDeleter,
      isWrapped: !!configured,
    }
  );
}

/** What `->` and `*` reach: through a known pointer, or any class's `operator->`. */
export function pointeeOf(model: Model, type: Type): Type | undefined {
  const known = pointerOf(model, type);
  if (known) return known.pointee;
  const wrapper = classOf(type);
  const [arrow] = wrapper ? model.lookup.find(wrapper, 'operator->').candidates : [];
  const result =
    arrow?.declaration.kind === 'function'
      ? bare(model.resolver.resolve(arrow.declaration.returns, arrow.owner.scope))
      : undefined;
  return result?.kind === 'pointer' ? bare(result.of) : undefined;
}
