import { groupBy, remember, unique } from '../../support/collections.js';
import { wordsIn } from '../../support/text.js';
import { codeOf, type Definition, type Definitions } from '../classes/definitions.js';
import type { FileClasses } from '../names/file-classes.js';
import type { FileTables } from '../names/file-table.js';
import type { Declaration, TypeRef } from '../syntax/summary.js';
import { codeMayMention, codeMentions, roughTextOf } from '../syntax/unexpanded.js';
import type { Scope } from '../types/class-instance.js';
import { spellType } from '../types/spelling.js';
import { namesIn } from '../types/type-refs.js';
import { expressionsIn } from './body.js';
import { type MemberUse, MemberUses, tracesOf, type UseParts } from './member-uses.js';
import { definitionAt } from './placeholders.js';

export interface FileUseParts extends UseParts {
  files: FileTables;
  classes: FileClasses;
  definitions: Definitions;
}

function typesOf(declaration: Declaration): TypeRef[] {
  switch (declaration.kind) {
    case 'function':
      return [declaration.returns, ...declaration.parameters.map(({ type }) => type)];
    case 'class':
      return declaration.bases.map(({ type }) => type);
    case 'using':
      return [{ kind: 'named', name: [...declaration.qualifier, { name: declaration.name }] }];
    default:
      return 'type' in declaration ? [declaration.type] : [];
  }
}

/** Those of its code and its types, and perhaps more. */
export function wordsOf(declaration: Declaration): string[] {
  const code = declaration.kind === 'function' || declaration.kind === 'field' ? codeOf(declaration) : undefined;
  return [...wordsIn(roughTextOf(code)), ...typesOf(declaration).flatMap(namesIn)];
}

/** Whether its code or its types hold one of the words. No body is read to tell. */
export function mentions(declaration: Definition['declaration'], words: readonly string[]): boolean {
  const code = codeOf(declaration);
  const isInCode = words.some((word) =>
    /^\w+$/.test(word) ? codeMentions(code, word) : roughTextOf(code).includes(word.replace(/^operator.*/, 'operator')),
  );
  return isInCode || typesOf(declaration).some((type) => namesIn(type).some((name) => words.includes(name)));
}

function keyOf({ place: { definition }, spelling }: MemberUse): string {
  const { owner, declaration, scope } = definition;
  const args = [...(scope.bindings?.values() ?? [])].map(({ key }) => key);
  const parameters = declaration.kind === 'function' ? declaration.parameters.map(({ type }) => spellType(type)) : [];
  return [owner?.name, declaration.name, ...args, ...parameters, spelling()].join(' ');
}

/** The uses of one name in one file, and the same use in another version of that file. */
export class FileUses {
  readonly members: MemberUses;
  private readonly byKey = new Map<MemberUse[], Map<string, MemberUse[]>>();
  private readonly known = new Map<string, MemberUse[]>();

  constructor(private readonly parts: FileUseParts) {
    this.members = new MemberUses(parts);
  }

  forget(): void {
    this.known.clear();
    this.byKey.clear();
  }

  of(path: string, name: string): MemberUse[] {
    return remember(this.known, `${path}\0${name}`, () => this.among(path, name, () => true));
  }

  /** `isWanted` is asked before a definition's body is expanded. */
  among(path: string, name: string, isWanted: (definition: Definition) => boolean): MemberUse[] {
    const traces = tracesOf(name);
    const isTraced = (each: Definition['declaration']): boolean =>
      traces ? mentions(each, [name, ...traces]) : !!codeOf(each);
    const isWord = /^\w+$/.test(name);
    const uses = this.parts.definitions
      .inFile(path, (each) => (isWord && codeMayMention(codeOf(each), name)) || isTraced(each))
      .filter((each) => isWanted(each) && isTraced(each.declaration))
      .flatMap((each) => this.members.in(each, name));
    return [...uses, ...this.inInstantiations(path, uses), ...this.inDeclarations(path, name)];
  }

  /** Undefined where this version does not have it. */
  counterpartOf(use: MemberUse, theirs: FileUses): MemberUse | undefined {
    const [{ path }, key] = [use.place.definition, keyOf(use)];
    const [own = [], others = []] = [this, theirs].map((each) => each.alike(path, use.name).get(key));
    return own[Math.min(others.indexOf(use), own.length - 1)];
  }

  private alike(path: string, name: string): Map<string, MemberUse[]> {
    const uses = this.of(path, name);
    return remember(this.byKey, uses, () => groupBy(uses, keyOf));
  }

  /** A function template's use of its parameter, once for each type that the same file calls it with. */
  private inInstantiations(path: string, uses: readonly MemberUse[]): MemberUse[] {
    const { bodies, definitions, expressions } = this.parts;
    const open = uses.filter(
      ({
        place: {
          definition: { declaration },
        },
        isOnUnknown,
      }) =>
        // Which branch of an `if constexpr` is compiled is not followed.
        declaration.template?.length && !codeMentions(codeOf(declaration), 'constexpr') && isOnUnknown?.(),
    );
    const templates = unique(open.map(({ place }) => place.definition.declaration));
    if (!templates.length) return [];
    const names = templates.map(({ name }) => name);
    const instantiations = definitions
      .inFile(path, (each) => !each.template && mentions(each, names))
      .flatMap((caller) => bodies.of(caller) ?? [])
      .flatMap(expressionsIn)
      .flatMap((each) => {
        const isNamed =
          each.kind === 'call' &&
          (each.callee.kind === 'name' || each.callee.kind === 'member') &&
          names.includes(each.callee.name.at(-1)!.name);
        const target = isNamed ? expressions.targetOf(each) : undefined;
        return (target?.kind === 'function' && bodies.ofCallee(target.callee)) || [];
      });
    return unique(instantiations)
      .filter(({ definition }) => templates.includes(definition.declaration))
      .flatMap(({ definition }) => this.members.in(definition, open[0]!.name));
  }

  /** In aliases, bases and using-declarations. */
  private inDeclarations(path: string, name: string): MemberUse[] {
    const { classes, files } = this.parts;
    const all: { declaration: Declaration; scope: Scope }[] = [
      ...files.of(path).entries,
      ...classes
        .inFile(path)
        .flatMap(({ declaration, scope }) => declaration.members.map((member) => ({ declaration: member, scope }))),
    ];
    return all.flatMap(({ declaration, scope }) => {
      const types = declaration.kind === 'function' || declaration.kind === 'field' ? [] : typesOf(declaration);
      if (
        !types.some((type) => namesIn(type).includes(name)) ||
        declaration.template?.some((each) => each.name === name)
      )
        return [];
      const place = { definition: definitionAt(scope), scope: () => scope, usings: [] };
      const uses = this.members.inTypes(
        types.map((type) => ({ type, line: declaration.line, place })),
        name,
      );
      // What a declaration names without a qualifier is not what it declares itself.
      return uses.filter(({ form }) => form === 'qualified' || declaration.name !== name);
    });
  }
}
