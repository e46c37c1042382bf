// Recognises a pimpl by its structure.
import { wordSet } from '../../support/collections.js';
import { isSourceFile, stemOf } from '../../support/paths.js';
import { codeMentions } from '../syntax/unexpanded.js';
import { expressionsIn } from '../code/body.js';
import { ownFilesOf } from '../classes/internal.js';
import { Role } from '../lexical/facts.js';
import type { Pointer } from '../libraries/pointers.js';
import type { TypeRef } from '../syntax/summary.js';
import type { ClassInstance, Field } from '../types/class-instance.js';
import { namesIn } from '../types/type-refs.js';
import { bare, classOf, isReference, lastName, type Type, unqualified } from '../types/types.js';
import type { OwnershipParts } from './parts.js';
import type { Pimpl } from './pimpl.js';

type Form = Pointer & Pick<Pimpl, 'form' | 'route'>;

const CONTAINERS = wordSet('vector list deque array optional map unordered_map QList QVector QMap QHash');
const RAW_STORAGE = wordSet('aligned_storage aligned_storage_t aligned_union aligned_union_t');

/** A class with no more than these may be little but a handle, so each of them is resolved. */
const FEW_FIELDS = 3;
/** With more, a class whose header is open to all is one of its parts, and not its secret. */
const MOST_FIELDS_OF_A_HANDLE = 2;

export const isPrivateFile = (path: string): boolean => isSourceFile(path) || stemOf(path).endsWith('_p');

export function isBuffer(type: TypeRef): boolean {
  const element = type.kind === 'named' && type.name.at(-1)!.name === 'array' ? type.name.at(-1)!.args?.[0] : undefined;
  const isBytes =
    element?.kind === 'builtin' ||
    (element?.kind === 'named' && ['byte', 'uint8_t'].includes(element.name.at(-1)!.name));
  return type.kind === 'array' || isBytes || namesIn(type).some((name) => RAW_STORAGE.has(name));
}

function raw(pointee: Type, form: Pimpl['form']): Form {
  return { behaviour: 'raw', pointee, deletesInline: false, form, route: [] };
}

export class Forms {
  constructor(private readonly parts: OwnershipParts) {}

  of(field: Field): Pimpl | undefined {
    const form = this.formOf(field);
    if (!form) return undefined;
    const { owner } = field;
    const written = unqualified(form.pointee);
    if (written.key === 'void')
      return { ...form, field, implementation: undefined, isIncomplete: false, isPrivate: true };
    const pointee =
      (written.kind === 'external' &&
        !written.isDistinct &&
        this.parts.resolver.declaredInPlace(written.name, owner.scope)) ||
      written;
    if (pointee.kind !== 'class' || pointee.name === owner.name) return undefined;
    const implementation = pointee.definition();
    if (implementation?.isBuiltIn) return undefined;
    const isComplete =
      !!implementation &&
      (implementation.path === owner.path || this.parts.codebase.maySee(owner.path, implementation.path));
    const isPrivate =
      pointee.name.startsWith(`${owner.name}::`) || (!!implementation && this.isPrivateTo(owner, implementation, form));
    return isComplete && !isPrivate
      ? undefined
      : { ...form, field, implementation, isIncomplete: !isComplete, isPrivate };
  }

  /** False only where the field is no private pimpl. It reads the index, where `of` reads the header of each type. */
  mayBePrivate({ owner, declaration: { type } }: Field): boolean {
    const { codebase } = this.parts;
    if (owner.fields.length <= MOST_FIELDS_OF_A_HANDLE || owner.isTemplated || isBuffer(type)) return true;
    const isClass = (name: string): boolean =>
      codebase.filesWith(Role.declares, name).length > 0 &&
      !codebase.filesWith(Role.declaresAlias, name).length &&
      !owner.membersNamed(name).some(({ declaration }) => declaration.kind === 'alias');
    const isPublicClass = (name: string): boolean =>
      isClass(name) &&
      !codebase.filesWith(Role.declares, name).some((path) => path !== owner.path && isPrivateFile(path)) &&
      !owner.membersNamed(name).length &&
      name !== owner.declaration.name;
    const [only, more] = type.kind === 'named' ? type.name : [];
    if (only && !more && !only.args && isClass(only.name)) return false;
    const mayLeadThere = (each: TypeRef): boolean => {
      if (each.kind === 'builtin') return each.name === 'void';
      if (each.kind !== 'named') return !('of' in each) || mayLeadThere(each.of);
      const { name, args = [] } = each.name.at(-1)!;
      const isKnown = each.name[0]!.name === 'std' || (each.name.length === 1 && isPublicClass(name));
      return !isKnown || args.some(mayLeadThere);
    };
    return mayLeadThere(type);
  }

  /** It is in a source file or a private header, or no file but those of the two classes names it. */
  private isPrivateTo(owner: ClassInstance, state: ClassInstance, { form }: Form): boolean {
    const { codebase } = this.parts;
    if (state.path !== owner.path && isPrivateFile(state.path)) return !this.isOffered(owner, state);
    if (
      owner.fields.length > MOST_FIELDS_OF_A_HANDLE ||
      form === 'container' ||
      form === 'reference' ||
      this.isOffered(owner, state)
    )
      return false;
    const { name } = state.declaration;
    const own = new Set([owner, state].flatMap((each) => ownFilesOf(codebase, each)));
    return codebase
      .filesMentioning(name)
      .every(
        (path) =>
          own.has(path) ||
          !(codebase.sees(path, state.path) || codebase.filesWith(Role.announces, name).includes(path)),
      );
  }

  /** A class that users hand in or get back is no secret. */
  private isOffered(owner: ClassInstance, state: ClassInstance): boolean {
    const { name } = state.declaration;
    return (
      !isPrivateFile(state.path) &&
      owner.methods.some(
        ({ declaration }) =>
          declaration.access === 'public' &&
          [declaration.returns, ...declaration.parameters.map(({ type }) => type)].flatMap(namesIn).includes(name),
      )
    );
  }

  /** The written type comes first, since resolving one may load other files. */
  private formOf(field: Field): Form | undefined {
    const { pointers, resolver, specialMembers } = this.parts;
    const { type: declared, variantOf } = field.declaration;
    const written = declared.kind === 'const' ? declared.of : declared;
    const hasDestructor = !!specialMembers.destructorOf(field.owner);
    if (variantOf !== undefined) return undefined;
    if (isBuffer(written)) return hasDestructor ? this.bufferOf(field) : undefined;
    const isRaw =
      written.kind === 'lvalue' ||
      (written.kind === 'pointer' && (written.of.kind !== 'builtin' || written.of.name === 'void'));
    if (isRaw ? !hasDestructor : written.kind !== 'named') return undefined;
    if (!this.mayBePointer(written) || !this.mayNameState(field.owner, written)) return undefined;
    const type = resolver.typeOfField(field);
    if (isReference(type)) return raw(type.of, 'reference');
    const pointer = pointers.of(type);
    return pointer
      ? { ...pointer, form: 'pointer', route: [] }
      : (this.containerOf(bare(type)) ?? this.wrapperOf(bare(type)));
  }

  /** It names `void`, or a class or an alias that is declared nearby, or has a bare declaration somewhere. */
  private mayNameState(owner: ClassInstance, type: TypeRef): boolean {
    const { codebase, files } = this.parts;
    if (owner.fields.length <= FEW_FIELDS || type.kind === 'builtin')
      return type.kind !== 'builtin' || type.name === 'void';
    if (type.kind !== 'named') return 'of' in type && this.mayNameState(owner, type.of);
    const { name, args } = type.name.at(-1)!;
    if (args) return args.some((each) => this.mayNameState(owner, each));
    const isNear =
      [owner, owner.headScope.owner].some((each) => each?.membersNamed(name).length) ||
      files.named(owner.path, name).length > 0;
    return isNear || !!type.isElaborated || codebase.filesWith(Role.announces, name).length > 0;
  }

  /** The standard's other classes lead nowhere, unless they hold pointers. */
  private mayBePointer(type: TypeRef, isElement = false): boolean {
    if (type.kind !== 'named') return type.kind === 'pointer' || !isElement;
    const { name, args = [] } = type.name.at(-1)!;
    if (this.parts.pointers.mayBeNamed(name)) return true;
    if (CONTAINERS.has(name)) return args.some((each) => this.mayBePointer(each, true));
    return type.name[0]!.name !== 'std' && (!isElement || args.length > 0);
  }

  private containerOf(type: Type): Form | undefined {
    if (
      !('name' in type && 'args' in type) ||
      !CONTAINERS.has(lastName(type.name)) ||
      (type.kind === 'class' && !type.definition()?.isBuiltIn)
    )
      return undefined;
    const pointer = type.args.flatMap((each) => this.parts.pointers.of(each) ?? []).at(-1);
    return pointer && unqualified(pointer.pointee).key !== 'void'
      ? { ...pointer, form: 'container', route: [] }
      : undefined;
  }

  /** The class's own code builds an object in it, of a class that the header does not define. */
  private bufferOf(field: Field): Form | undefined {
    const { owner } = field;
    const { bodies, definitions, expressions, files } = this.parts;
    const announces = [...owner.members, ...files.of(owner.path).entries].some(
      ({ declaration }) => declaration.kind === 'forward',
    );
    if (!announces) return undefined;
    const buffers = owner.fields.filter(({ declaration }) => isBuffer(declaration.type));
    for (const definition of definitions.ofClass(owner)) {
      const code = definition.declaration.body;
      const body =
        codeMentions(code, 'new') && (buffers.length === 1 || codeMentions(code, field.declaration.name))
          ? bodies.of(definition)
          : undefined;
      const placing =
        body &&
        expressionsIn(body).find(
          (each) => each.kind === 'new' && each.placement.length === 1 && each.placement[0]!.kind !== 'this',
        );
      const type = placing?.kind === 'new' ? expressions.resolve(placing.type, placing.place) : undefined;
      if (type?.kind === 'class' && type.name !== owner.name) return raw(type, 'buffer');
    }
    return undefined;
  }

  /** The repository's own smart pointer: a template around one pointer to its argument. */
  private wrapperOf(type: Type): Form | undefined {
    const { hierarchy, lookup, pointers, resolver } = this.parts;
    const argument = type.kind === 'class' && type.args[0] ? unqualified(type.args[0]) : undefined;
    const wrapper =
      argument?.kind === 'class' && (argument.isForward || argument.name.includes('::')) ? classOf(type) : undefined;
    if (!wrapper || wrapper.isBuiltIn || !lookup.find(wrapper, 'operator->').candidates.length) return undefined;
    const fields = hierarchy.withBases(wrapper).flatMap((each) => (each.isBuiltIn ? [] : each.fields));
    const [inner, other] = fields.flatMap((field) => {
      const pointer = pointers.of(resolver.typeOfField(field));
      return pointer && unqualified(pointer.pointee).key === argument!.key
        ? { ...pointer, form: 'wrapper' as const, route: [field] }
        : [];
    });
    return other ? undefined : inner;
  }
}
