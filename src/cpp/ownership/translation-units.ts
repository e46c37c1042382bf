// Which source files have to compile a class's members, and whether they see its state's type.
import { unique } from '../../support/collections.js';
import { isSourceFile } from '../../support/paths.js';
import { codeMentions } from '../syntax/unexpanded.js';
import type { Definition } from '../classes/definitions.js';
import { type Body, expressionsIn, stepsIn } from '../code/body.js';
import { Mention, Role } from '../lexical/facts.js';
import { type ClassInstance, has } from '../types/class-instance.js';
import { namesIn } from '../types/type-refs.js';
import { classOf, isReference } from '../types/types.js';
import type { Site } from './machine/heap.js';
import { isPrivateFile } from './forms.js';
import type { OwnershipParts } from './parts.js';
import type { Pimpl } from './pimpl.js';

/** Code that makes an object. One made by `new` need not be destroyed there. */
export interface Making extends Site {
  destroys: boolean;
  /** In a member of the class itself, which says nothing of how others use it. */
  isOwn: boolean;
  /** How many arguments the constructor is given, where that is plain. */
  argumentCount: number | undefined;
}

const MOST_FILES = 60;

type Made = Omit<Making, 'path' | 'isOwn'>;

export class TranslationUnits {
  constructor(private readonly parts: OwnershipParts) {}

  /** Whether some translation unit that holds the file has no definition of the state. */
  lacksType(pimpl: Pimpl, path: string): boolean {
    return !!this.unitLackingType(pimpl, path);
  }

  unitLackingType({ implementation, field: { owner } }: Pimpl, path: string): string | undefined {
    if (!implementation) return undefined;
    const { codebase } = this.parts;
    const definitions = codebase.filesWith(Role.declares, implementation.declaration.name);
    // Namespaces that macros open can hide which of two namesakes is meant.
    const isIt = ({ name, declaration }: ClassInstance): boolean =>
      name === implementation.name ||
      (!implementation.name.startsWith(`${owner.name}::`) && declaration.name === implementation.declaration.name);
    const defines = (file: string): boolean =>
      file === implementation.path || this.parts.classes.inFile(file).some(isIt);
    const isBlind = (holder: string): boolean =>
      ![implementation.path, ...definitions].some(
        (file) => (holder === file || codebase.maySee(holder, file)) && defines(file),
      ) &&
      (isPrivateFile(implementation.path) || !codebase.maySeeThroughMissingFile(holder, implementation.path));
    // Each platform has its own definition, and this profile's macros chose none.
    const choosesDefinition = (unit: string): boolean =>
      definitions.some((file) => codebase.includersOf(file).includes(unit) && defines(file));
    const holders = new Set([path]);
    for (const holder of holders) {
      if (!isBlind(holder)) continue;
      const includers = codebase.includersOf(holder);
      const isUnit = isSourceFile(holder) && !includers.length && (holder === path || codebase.sees(holder, path));
      if (isUnit && !choosesDefinition(holder)) return holder;
      for (const includer of includers) holders.add(includer);
    }
    return undefined;
  }

  /** A source file that names the class and includes the one that defines its state, as in a unity build. */
  unityOf({ implementation, field: { owner } }: Pimpl): string | undefined {
    const { codebase } = this.parts;
    const includers =
      implementation && isSourceFile(implementation.path) ? codebase.includersOf(implementation.path) : [];
    return includers.find((path) => isSourceFile(path) && codebase.mayMention(path, owner.declaration.name));
  }

  /** Where the vtable, and with it an implicit virtual destructor, is compiled. */
  keyFunctionOf(owner: ClassInstance): Site | undefined {
    const { overrides, definitions } = this.parts;
    const key = owner.methods.find(
      (method) =>
        !method.declaration.body &&
        !has(method, 'pure') &&
        !has(method, 'defaulted') &&
        !has(method, 'deleted') &&
        overrides.isVirtual(method),
    );
    const definition = key && definitions.ofMethod(key);
    return definition && isSourceFile(definition.path)
      ? { path: definition.path, line: definition.declaration.line }
      : undefined;
  }

  hasVirtualDestructor(owner: ClassInstance): boolean {
    return this.parts.hierarchy.withBases(owner).some((each) => {
      const destructor = this.parts.specialMembers.destructorOf(each);
      return !!destructor && (has(destructor, 'virtual') || has(destructor, 'override'));
    });
  }

  /** Where source files make or delete an object of the class. */
  makingsOf(owner: ClassInstance): Making[] {
    const { codebase, definitions, bodies } = this.parts;
    const { name } = owner.declaration;
    const isSeen = (path: string): boolean => isSourceFile(path) && codebase.sees(path, owner.path);
    const paths = unique([
      ...codebase.filesMentioning(name, Mention.byValue),
      ...codebase.filesMentioning(name).filter((path) => codebase.mayMention(path, 'delete')),
    ])
      .filter(isSeen)
      .slice(0, MOST_FILES);
    const mentions = (declaration: Definition['declaration']): boolean =>
      declaration.kind === 'field'
        ? namesIn(declaration.type).includes(name) && !declaration.specifiers.includes('extern')
        : !declaration.template &&
          (codeMentions(declaration.body, name) ||
            (declaration.parameters.some(({ type }) => namesIn(type).includes(name)) &&
              codeMentions(declaration.body, 'delete')));
    return paths.flatMap((path) =>
      definitions.inFile(path, mentions).flatMap((definition) => {
        const body = definition.declaration.kind === 'field' && definition.owner ? undefined : bodies.of(definition);
        return body
          ? this.makingsIn(body, owner).map((each) => ({ ...each, path, isOwn: definition.owner === owner }))
          : [];
      }),
    );
  }

  private makingsIn(body: Body, owner: ClassInstance): Made[] {
    const { expressions, pointers } = this.parts;
    const { name } = owner.declaration;
    const isVirtual = this.hasVirtualDestructor(owner);
    const variables = stepsIn(body).flatMap((step) => {
      if (step.kind !== 'declare' || !namesIn(step.variable.written).includes(name)) return [];
      const { written, place, initializer, line } = step.variable;
      const type = expressions.resolve(written, place);
      return !isReference(type) && classOf(type) === owner
        ? {
            line,
            destroys: true,
            argumentCount: initializer?.style === 'copy' ? undefined : (initializer?.args.length ?? 0),
          }
        : [];
    });
    const others = expressionsIn(body).flatMap((each): Made[] => {
      const { line, place } = each;
      if (each.kind === 'new' || (each.kind === 'braces' && each.type)) {
        const argumentCount = (each.kind === 'new' ? each.initializer : each).args.length;
        const isMade = namesIn(each.type!).includes(name) && classOf(expressions.resolve(each.type!, place)) === owner;
        return isMade ? [{ line, destroys: each.kind === 'braces', argumentCount }] : [];
      }
      if (each.kind === 'delete') {
        const type = expressions.typeOf(each.operand);
        return type && classOf(pointers.of(type)?.pointee) === owner
          ? [{ line, destroys: !isVirtual, argumentCount: undefined }]
          : [];
      }
      const last = each.kind === 'call' && each.callee.kind === 'name' ? each.callee.name.at(-1)! : undefined;
      const isFactory = last?.name === 'make_unique' || last?.name === 'make_shared';
      if (each.kind !== 'call' || !last || (last.name !== name && !(isFactory && last.args?.[0]))) return [];
      const target = isFactory ? undefined : expressions.targetOf(each);
      const type = target
        ? target.kind === 'construct'
          ? target.type
          : undefined
        : expressions.resolve(last.args![0]!, place);
      return classOf(type) === owner
        ? [{ line, destroys: !isFactory || !isVirtual, argumentCount: each.args.length }]
        : [];
    });
    return [...variables, ...others];
  }
}
