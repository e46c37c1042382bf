// The classes whose copies depend on a class or a function that changed.
import { Mention, Role } from '../../cpp/lexical/facts.js';
import type { Model } from '../../cpp/model.js';
import { mayName } from '../../cpp/names/visibility.js';
import type { FunctionDeclaration, TypeRef } from '../../cpp/syntax/summary.js';
import { codeMentions } from '../../cpp/syntax/unexpanded.js';
import type { ClassInstance } from '../../cpp/types/class-instance.js';
import { classOf } from '../../cpp/types/types.js';
import { remember, unique } from '../../support/collections.js';
import { isSourceFile, stemOf } from '../../support/paths.js';
import { placesOfWord } from '../../support/text.js';
import { mentions } from './concerns.js';

/** A class that more files declare is shared, and no one's private state. */
const MOST_ANNOUNCERS = 3;
/** Of a function that more files mention, only the callers in its own file are checked. */
const MOST_CALLING_FILES = 12;

function withFieldNaming(
  { classes, failures }: Model,
  paths: readonly string[],
  names: readonly string[],
): ClassInstance[] {
  return paths
    .flatMap((path) => failures.attempt(path, () => classes.inFile(path)) ?? [])
    .filter(({ declaration: { members } }) => {
      const spellings = [...names];
      const isSpelling = (name: string): boolean => spellings.includes(name);
      return members.some((declaration) => {
        if (declaration.kind === 'function' || !mentions(declaration, isSpelling)) return false;
        spellings.push(declaration.name);
        return declaration.kind === 'field';
      });
    });
}

function pointsTo({ pimpls, hierarchy }: Model, holder: ClassInstance, part: ClassInstance): boolean {
  return pimpls
    .of(holder)
    .flatMap(({ pointee, implementation }) => [classOf(pointee), implementation])
    .some((held) => held && hierarchy.withBases(held).some((each) => each.pattern() === part.pattern()));
}

const HOLDERS_OF_BASES = new WeakMap<ClassInstance, ClassInstance[]>();

/** The pimpl classes whose state this may be, or a part of whose state. */
export function holdersOfState(model: Model, state: ClassInstance): ClassInstance[] {
  return model.hierarchy
    .withBases(state)
    .flatMap((part) =>
      part === state
        ? holdersOfPart(model, part, true)
        : remember(HOLDERS_OF_BASES, part, () => holdersOfPart(model, part, false)),
    );
}

/** In its own file such a class is complete, and no secret, so a pointer to it is no pimpl there. */
function isCommonBase({ codebase }: Model, { path, declaration }: ClassInstance): boolean {
  let files = 0;
  return codebase
    .filesWith(Role.derivesFrom, declaration.name)
    .some((each) => codebase.sees(each, path) && ++files > MOST_ANNOUNCERS);
}

function holdersOfPart(model: Model, part: ClassInstance, isWhole: boolean): ClassInstance[] {
  const { codebase } = model;
  const {
    headScope,
    path,
    declaration: { name },
  } = part;
  const enclosing = headScope.owner ?? headScope.outer?.owner ?? headScope.outer?.outer?.owner;
  // A member class that others derive from is most often a listener, which its class does not own.
  if (enclosing) return isWhole || pointsTo(model, enclosing.pattern(), part) ? [enclosing.pattern()] : [];
  if (codebase.isOutside(path)) return [];
  const announcers = codebase.filesWith(Role.announces, name);
  const isCompanion = (header: string): boolean =>
    header === path ||
    (!isSourceFile(header) &&
      (stemOf(path).startsWith(stemOf(header)) || (isSourceFile(path) && codebase.sees(path, header))));
  // No other file can name a local class, or one in an unnamed namespace of a source file.
  const headers =
    headScope.isInternal && isSourceFile(path)
      ? [path]
      : unique([
          ...codebase.filesMentioning(name, Mention.inDeclaration).filter(isCompanion),
          ...(announcers.length <= MOST_ANNOUNCERS ? announcers : []),
        ]);
  const isDeclaredFor = (holder: ClassInstance): boolean =>
    holder.members.some(({ declaration }) => mentions(declaration, (word) => word === name));
  // A class holds a subclass's state only through a pointer to the base.
  const users = isWhole
    ? headers.flatMap((header) => model.classes.inFile(header)).filter(isDeclaredFor)
    : withFieldNaming(
        model,
        headers.filter((each) => each !== path || !isCommonBase(model, part)),
        [name],
      );
  // A `void*`, a buffer or a base's pointer does not name the state, though the source file that defines both does.
  const defined = isSourceFile(path) ? callersIn(model, path, name, true) : [];
  return [...users, ...defined];
}

/** The index takes a temporary, as in `Base(Order(1))`, for an object too. Reading the text costs far less than parsing it. */
function mayDeclareObject({ codebase }: Model, path: string, type: string): boolean {
  const text = codebase.textOf(path) ?? '';
  return placesOfWord(text, type).some(
    (at) => !/^\s*(?:[({&*]|::)/.test(text.slice(at + type.length, at + type.length + 40)),
  );
}

/** The classes with a field of this type: a value, a smart pointer, or a pointer with this deleter. */
export function holdersOfValue(model: Model, instance: ClassInstance): ClassInstance[] {
  const names = unique([instance, ...model.classes.aliasesOf(instance)].map(({ declaration }) => declaration.name));
  const how =
    instance.declaration.template || instance.methodsNamed('operator()').length ? Mention.any : Mention.byValue;
  // A member class is named through the class around it.
  const around = names.length === 1 ? instance.headScope.owner?.declaration.name : undefined;
  const filesHolding = (name: string): string[] =>
    model.codebase
      .filesMentioning(name, Mention.inDeclaration)
      .filter((path) => !around || model.codebase.mayMention(path, around))
      .filter(
        (path) => model.codebase.mayMention(path, name, how) && mayName(model.codebase, path, name, instance.headScope),
      )
      .filter((path) => mayDeclareObject(model, path, name));
  return withFieldNaming(model, unique(names.flatMap(filesHolding)), names);
}

/** The classes whose special members, as one file defines them, use a name. Without a name, all of those. */
export function callersIn(model: Model, path: string, name?: string, isOutOfLine = false): ClassInstance[] {
  const classNames = new Set(isOutOfLine ? [] : model.classes.inFile(path).map(({ declaration }) => declaration.name));
  const callers = model.definitions.inFile(path, (declaration) => {
    if (declaration.kind !== 'function') return false;
    const plain = declaration.name.replace('~', '');
    const isSpecial = plain === 'operator=' || plain === declaration.qualifier?.at(-1)!.name || classNames.has(plain);
    return isSpecial && (name === undefined || codeMentions(declaration.body, name));
  });
  return callers.flatMap(({ owner }) => owner ?? []);
}

const isHandle = (type: TypeRef): boolean =>
  type.kind === 'const'
    ? isHandle(type.of)
    : type.kind === 'pointer' || ((type.kind === 'lvalue' || type.kind === 'rvalue') && type.of.kind !== 'const');

/** The classes whose special members may hand their state to a free function, or get it from one. */
export function callersOfHelper(model: Model, helper: FunctionDeclaration, path: string): ClassInstance[] {
  const { name, returns, parameters, specifiers } = helper;
  const isLocal = isSourceFile(path) && specifiers.includes('static');
  const mayOwn = isHandle(returns) || parameters.some(({ type }) => isHandle(type));
  const paths = isLocal || !mayOwn ? [path] : unique([path, ...model.codebase.filesMentioning(name)]);
  const near = paths.length > MOST_CALLING_FILES ? [path] : paths;
  return near.flatMap((each) => callersIn(model, each, name));
}
