import { wordSet } from '../../support/collections.js';
import { bare, lastName, type Type } from '../types/types.js';

export type PointerKind = 'deep' | 'shared' | 'unique';

/** `scoped` can be neither copied nor moved; a copy of a `stealing` one empties the original; `observer` owns nothing. */
export type PointerBehaviour = PointerKind | 'raw' | 'scoped' | 'stealing' | 'observer';

export interface Pointer {
  behaviour: PointerBehaviour;
  pointee: Type;
  /** Whether destroying the pointer runs `delete` where the pointer's own code is instantiated. */
  deletesInline: boolean;
  /** Named in the config file, so that nothing is known of it but how it copies. */
  isConfigured?: boolean;
  /** The count is kept in the object, so any number of pointers may be made from its address. */
  isIntrusive?: boolean;
  /** Set where it is not the default one. */
  deleter?: Type | undefined;
}

/** Boost, Qt and the standard use these names alike, and so do the copies that projects keep of them. */
const KNOWN = new Map<string, PointerBehaviour>([
  ['unique_ptr', 'unique'],
  ['TUniquePtr', 'unique'],
  ['auto_ptr', 'stealing'],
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
  ['polymorphic', 'deep'],
  ['observer_ptr', 'observer'],
  ['QPointer', 'observer'],
  ['TObjectPtr', 'observer'],
]);

const DELETES_INLINE = wordSet(
  'unique_ptr auto_ptr TUniquePtr scoped_ptr QScopedPointer QSharedDataPointer QExplicitlySharedDataPointer',
);
const INTRUSIVE = wordSet('intrusive_ptr QSharedDataPointer QExplicitlySharedDataPointer');
const DEFAULT_DELETERS = wordSet('default_delete QScopedPointerDeleter TDefaultDelete');

/** Raw pointers, and the smart ones that the table or the config file knows. */
export class Pointers {
  constructor(private readonly configured: Readonly<Record<string, PointerKind>>) {}

  of(written: Type): Pointer | undefined {
    const type = bare(written);
    if (type.kind === 'pointer') return { behaviour: 'raw', pointee: type.of, deletesInline: false };
    if ((type.kind !== 'class' && type.kind !== 'external') || !type.args[0]) return undefined;
    const [pointee, deleter] = type.args;
    const name = lastName(type.name);
    if (name === 'propagate_const') return this.of(pointee);
    const configured = this.configuredKindOf(type.name);
    const behaviour = configured ?? KNOWN.get(name);
    const hasOwnDeleter = !!deleter && !('name' in deleter && DEFAULT_DELETERS.has(lastName(deleter.name)));
    return (
      behaviour && {
        behaviour,
        pointee,
        deletesInline: !configured && DELETES_INLINE.has(name) && !hasOwnDeleter,
        isConfigured: !!configured,
        isIntrusive: INTRUSIVE.has(name),
        deleter: hasOwnDeleter ? deleter : undefined,
      }
    );
  }

  /** By a template's last name alone. */
  mayBeNamed(name: string): boolean {
    return (
      KNOWN.has(name) ||
      name === 'propagate_const' ||
      Object.keys(this.configured).some((each) => lastName(each) === name)
    );
  }

  private configuredKindOf(name: string): PointerKind | undefined {
    const isMeant = (written: string): boolean =>
      `::${name}`.endsWith(`::${written.replace(/^::/, '')}`) || written.endsWith(`::${name}`);
    return Object.entries(this.configured).find(([written]) => isMeant(written))?.[1];
  }
}
