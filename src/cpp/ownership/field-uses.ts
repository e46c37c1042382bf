// How a class's own functions use a field. That, with its type, says what the field is for; its name says nothing.
import { remember, unique, uniqueBy } from '../../support/collections.js';
import { isSourceFile } from '../../support/paths.js';
import { codeMentions } from '../syntax/unexpanded.js';
import type { Definition } from '../classes/definitions.js';
import { type Body, type Expression, expressionsIn, operandsOf, stepsIn } from '../code/body.js';
import type { FunctionDeclaration } from '../syntax/summary.js';
import { type ClassInstance, type Field, isSpecialName } from '../types/class-instance.js';
import { MUTATORS } from './machine/library-models.js';
import type { Focus } from './machine/natures.js';
import type { OwnershipParts } from './parts.js';

export interface FieldUse {
  definition: Definition<FunctionDeclaration>;
  body: Body;
  /** `call` is a call of one of the field's own members. */
  kind: 'read' | 'set' | 'increment' | 'decrement' | 'update' | 'call';
  /** What is assigned, or the call's arguments. */
  operands: Expression[];
  /** The name of the member that is called. */
  member?: string;
  /** Its result is not discarded. */
  isValueUsed: boolean;
  isReturned: boolean;
}

export function isInSpecialMember({ definition: { owner, declaration } }: FieldUse): boolean {
  return !!owner && isSpecialName({ owner, declaration });
}

export function isInConstFunction({ definition }: FieldUse): boolean {
  return definition.declaration.qualifiers.startsWith('const');
}

/** It goes down where an object ends, or where reaching zero decides something. */
export function countsReferences(use: FieldUse): boolean {
  if (use.kind !== 'decrement') return false;
  return (
    use.isValueUsed ||
    use.definition.declaration.name.startsWith('~') ||
    expressionsIn(use.body).some(({ kind }) => kind === 'delete')
  );
}

function isParameter(value: Expression): boolean {
  if (value.kind === 'local') return value.variable.storage === 'parameter';
  return (
    (value.kind === 'cast' ||
      value.kind === 'binary' ||
      value.kind === 'conditional' ||
      (value.kind === 'call' && value.callee.kind === 'name' && value.args.length === 1)) &&
    operandsOf(value).some(isParameter)
  );
}

/** A function stores its argument in it, hands out a reference to it, or tests it for equality. */
export function isSetOrComparedByUsers(use: FieldUse): boolean {
  const { name, returns } = use.definition.declaration;
  if (name === 'operator==' || (returns.kind === 'lvalue' && returns.of.kind !== 'const' && use.isReturned))
    return true;
  return (
    !isInSpecialMember(use) && (use.kind !== 'call' || MUTATORS.has(use.member!)) && use.operands.some(isParameter)
  );
}

function useIn(
  parent: Expression | undefined,
  grandparent: Expression | undefined,
  named: Expression,
): Pick<FieldUse, 'kind' | 'operands' | 'member'> {
  if (parent?.kind === 'unary' && (parent.operator === '++' || parent.operator === '--'))
    return { kind: parent.operator === '++' ? 'increment' : 'decrement', operands: [] };
  if (parent?.kind === 'binary' && parent.left === named && /^(?:[-+*/%&|^]|<<|>>)?=$/.test(parent.operator)) {
    const isByOne = parent.right.kind === 'literal' && parent.right.text === '1';
    const step = parent.operator === '+=' ? 'increment' : parent.operator === '-=' ? 'decrement' : 'update';
    return { kind: parent.operator === '=' ? 'set' : isByOne ? step : 'update', operands: [parent.right] };
  }
  if (parent?.kind === 'member' && !parent.isArrow && grandparent?.kind === 'call' && grandparent.callee === parent)
    return { kind: 'call', operands: grandparent.args, member: parent.name.at(-1)!.name };
  return { kind: 'read', operands: [] };
}

function isNullLiteral(expression: Expression | undefined): boolean {
  return expression?.kind === 'literal' && ['0', 'nullptr', '__null'].includes(expression.text);
}

export class FieldUses {
  private readonly known = new Map<ClassInstance, Map<Field['declaration'], FieldUse[]>>();

  constructor(private readonly parts: OwnershipParts) {}

  /** In the functions of the class under study, of its states, and of the field's own class or source file. */
  of(field: Field, { owner, pimpls }: Focus): FieldUse[] {
    const ofClass = remember(this.known, owner, () => new Map<Field['declaration'], FieldUse[]>());
    return remember(ofClass, field.declaration, () => {
      const states = pimpls.flatMap(({ implementation, isPrivate }) => (isPrivate && implementation) || []);
      const { definitions } = this.parts;
      const namesIt = (declaration: Definition['declaration']): boolean =>
        declaration.kind === 'function' && codeMentions(declaration.body, field.declaration.name);
      const members = unique([owner, field.owner, ...states]).flatMap((each) => definitions.ofClass(each));
      const beside = isSourceFile(field.owner.path)
        ? (definitions.inFile(field.owner.path, namesIt) as typeof members)
        : [];
      return uniqueBy(
        [...members.filter(({ declaration }) => namesIt(declaration)), ...beside],
        ({ declaration }) => declaration,
      ).flatMap((definition) => this.usesIn(definition, field));
    });
  }

  /** Whether something may point it at a state after the constructor has left it null. */
  maySet(field: Field, focus: Focus): boolean {
    const { declaration, owner } = field;
    const isOpen =
      declaration.access !== 'private' ||
      !!owner.declaration.friendClasses?.length ||
      !!owner.declaration.friendFunctions?.length;
    const sets = ({ kind, operands, member }: FieldUse): boolean =>
      (kind === 'set' || member === 'reset') && !!operands[0] && !isNullLiteral(operands[0]);
    return isOpen || this.of(field, focus).some((use) => sets(use) && !isInSpecialMember(use));
  }

  /** Whether an ordinary function points it at new memory. */
  isAllocated(field: Field, focus: Focus): boolean {
    const allocates = (value: Expression | undefined): boolean =>
      value?.kind === 'cast' ? allocates(value.operand) : value?.kind === 'new' || value?.kind === 'call';
    return this.of(field, focus).some(
      (use) => use.kind === 'set' && allocates(use.operands[0]) && !isInSpecialMember(use),
    );
  }

  private usesIn(definition: Definition<FunctionDeclaration>, { declaration }: Field): FieldUse[] {
    const body = this.parts.bodies.of(definition);
    if (!body) return [];
    const all = expressionsIn(body);
    const parents = new Map(all.flatMap((parent) => operandsOf(parent).map((child) => [child, parent] as const)));
    const steps = stepsIn(body);
    const discarded = new Set(steps.flatMap((step) => (step.kind === 'evaluate' ? step.value : [])));
    return all.flatMap((each) => {
      if ((each.kind !== 'name' && each.kind !== 'member') || each.name.at(-1)!.name !== declaration.name) return [];
      if ((this.parts.expressions.fieldOf(each)?.declaration ?? declaration) !== declaration) return [];
      const parent = parents.get(each);
      const grandparent = parent && parents.get(parent);
      const use = useIn(parent, grandparent, each);
      return {
        ...use,
        definition,
        body,
        isReturned: body.blocks.some(({ exit }) => exit.kind === 'return' && exit.value === each),
        isValueUsed: !discarded.has((use.kind === 'call' ? grandparent : parent) ?? each),
      };
    });
  }
}
