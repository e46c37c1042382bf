// Every place in a definition where one name may be looked up in a class.
import type { Definition } from '../classes/definitions.js';
import { SIZE } from '../overloads/arithmetic.js';
import { type Call, resultOf } from '../overloads/callable.js';
import { isOpen } from '../overloads/standard-conversions.js';
import type { NameRef } from '../syntax/summary.js';
import { macroLikeness } from '../syntax/words.js';
import { spellName } from '../types/spelling.js';
import { classOf, decayed, type Type, unqualified } from '../types/types.js';
import type { Bodies } from './bodies.js';
import {
  type Body,
  type Expression,
  type ExpressionOf,
  expressionsIn,
  operandsOf,
  type Place,
  stepsIn,
  type WrittenType,
} from './body.js';
import { type OperatorCall, operatorCallOf } from './call-sites.js';
import { type Flow, type FlowParts, flowsIn } from './flows.js';
import type { Members } from './name-meanings.js';
import { hasPlaceholder } from './placeholders.js';
import { expandsPack } from './targets.js';
import { namesWithin, spell, typesIn } from './written.js';

export interface UseParts extends FlowParts {
  bodies: Bodies;
}

export type UseRole =
  /** There is no call where a pack hides how many arguments it has. */
  | { kind: 'call'; args: Expression[]; call(): Call | undefined }
  | { kind: 'operator'; operator: OperatorCall }
  /** `isOperand` where the value is computed with or assigned, which a function cannot be. */
  | { kind: 'value'; isOperand: boolean }
  /** `isDeduced` where it initialises an `auto`, which cannot choose among overloads. */
  | { kind: 'address'; isDeduced: boolean; target(): Type | undefined }
  /** In a type or a using-declaration. */
  | { kind: 'name'; isQualifier: boolean }
  | { kind: 'allocation'; call(): Call | undefined }
  | { kind: 'conversion'; flow: Flow };

export interface MemberUse {
  name: string;
  line: number;
  place: Place;
  /** A bare name may turn out to be no member at all. */
  form: 'unqualified' | 'qualified' | 'object';
  qualifier?: NameRef;
  /** Whether the object is, or may be, `this`. */
  isOnThis: boolean;
  role: UseRole;
  /** Undefined where the class is not known, or the name is no member. */
  members(): Members | undefined;
  /** Whether it is on an object that may be of any class. */
  isOnUnknown?(): boolean;
  /** Tells the same use in another version of the definition. */
  spelling(): string;
}

const ALLOCATION = /^operator (new|delete)(\[\])?$/;
/** The operators that [over.match.oper] rewrites into each of these. */
const REWRITTEN = new Map([
  ['operator==', ['!=']],
  ['operator<=>', ['<', '>', '<=', '>=']],
]);

function isConversionName(name: string): boolean {
  return /^operator[ :]/.test(name) && !ALLOCATION.test(name);
}

/** Text that any code which uses the name holds. Undefined where there is none. */
export function tracesOf(name: string): string[] | undefined {
  const allocation = ALLOCATION.exec(name)?.[1];
  if (allocation) return allocation === 'new' ? ['new'] : ['new', 'delete'];
  if (isConversionName(name) || name === 'operator()') return undefined;
  return [name === 'operator[]' ? '[' : name.replace(/^operator(?=\W)/, ''), ...(REWRITTEN.get(name) ?? [])];
}

export class MemberUses {
  constructor(private readonly parts: UseParts) {}

  in(definition: Definition, name: string): MemberUse[] {
    const body = this.parts.bodies.of(definition);
    const { declaration, scope } = definition;
    const place: Place = { definition, scope: () => scope, usings: [] };
    const declared = declaration.kind === 'function' ? declaration.parameters.map(({ type }) => type) : [];
    // The result type of a definition outside its class is looked up outside it.
    const isOutside = declaration.kind === 'function' && !!declaration.qualifier;
    const results =
      declaration.kind === 'function'
        ? this.inTypes([{ type: declaration.returns, line: declaration.line, place }], name)
        : [];
    const uses = [
      ...results.filter(({ form }) => !isOutside || form === 'qualified'),
      ...this.inTypes(
        [...declared.map((type) => ({ type, line: declaration.line, place })), ...(body ? typesIn(body) : [])],
        name,
      ),
      ...(body ? this.inExpressions(body, name) : []),
    ];
    return uses.sort((a, b) => a.line - b.line);
  }

  inTypes(types: readonly WrittenType[], name: string): MemberUse[] {
    return types.flatMap(({ type, line, place }) =>
      namesWithin(type).flatMap((written) => this.inName(written, written.length, name, { line, place })),
    );
  }

  /** Among the first `count` parts. */
  private inName(
    written: NameRef,
    count: number,
    name: string,
    { line, place }: Pick<Expression, 'line' | 'place'>,
  ): MemberUse[] {
    const { names } = this.parts.expressions;
    return written.slice(0, count).flatMap((part, i): MemberUse[] => {
      if (part.name !== name) return [];
      const qualifier = written.slice(0, i);
      const members = (): Members | undefined => {
        const naming = i
          ? classOf(this.parts.expressions.resolve({ kind: 'named', name: qualifier }, place))
          : names.enclosingOwner(name, place.scope());
        return naming && naming !== 'bound' ? names.members(naming, name, undefined) : undefined;
      };
      const role = { kind: 'name', isQualifier: i < written.length - 1 } as const;
      return [
        {
          name,
          line,
          place,
          form: i ? 'qualified' : 'unqualified',
          qualifier,
          isOnThis: false,
          role,
          members,
          spelling: () => spellName(written),
        },
      ];
    });
  }

  private inExpressions(body: Body, name: string): MemberUse[] {
    const all = expressionsIn(body);
    const parents = new Map<Expression, Expression>();
    for (const parent of all) for (const operand of operandsOf(parent)) parents.set(operand, parent);
    const implicit = isConversionName(name)
      ? flowsIn(this.parts, body).map((flow) =>
          this.onObject(name, flow.value, flow.value, { kind: 'conversion', flow }),
        )
      : name.startsWith('operator')
        ? all.flatMap((each) => this.asOperator(each, name))
        : [];
    const named = all.flatMap((expression) => {
      if (expression.kind !== 'name' && expression.kind !== 'member') return [];
      const qualifiers =
        expression.kind === 'name' ? this.inName(expression.name, expression.name.length - 1, name, expression) : [];
      return expression.name.at(-1)!.name === name
        ? [...qualifiers, ...this.byName(expression, parents, body)]
        : qualifiers;
    });
    return [...implicit, ...named];
  }

  private byName(
    expression: ExpressionOf<'name' | 'member'>,
    parents: ReadonlyMap<Expression, Expression>,
    body: Body,
  ): MemberUse[] {
    const { expressions } = this.parts;
    const { name, line, place } = expression;
    const parent = parents.get(expression);
    const isCalled = parent?.kind === 'call' && parent.callee === expression;
    const whole = isCalled ? parent : expression;
    const form = name.length > 1 ? 'qualified' : expression.kind === 'name' ? 'unqualified' : 'object';
    // An unknown macro may do anything with a bare name, as `EXPECT_CALL(mock, flush())` does.
    const around = parents.get(whole);
    const macro = around?.kind === 'call' && around.callee.kind === 'name' ? around.callee.name[0]!.name : '';
    if (form === 'unqualified' && macroLikeness(macro) && expressions.sites.of(around!).kind === 'library') return [];
    const members = (): Members | undefined => {
      const meaning = expressions.meaningOf(expression);
      if (meaning.kind !== 'type' || form !== 'unqualified') return meaning.kind === 'members' ? meaning : undefined;
      return this.inName(name, 1, name[0]!.name, expression)[0]!.members();
    };
    const role: UseRole = isCalled
      ? {
          kind: 'call',
          args: parent.args,
          call: () =>
            expandsPack(parent.args) ? undefined : expressions.sites.callOf(undefined, parent.args, name, place),
        }
      : parent?.kind === 'unary' && parent.operator === '&' && expression.kind === 'name'
        ? {
            kind: 'address',
            isDeduced:
              !name.at(-1)!.args &&
              stepsIn(body).some(
                (step) =>
                  step.kind === 'declare' &&
                  step.variable.initializer?.args[0] === parent &&
                  hasPlaceholder(step.variable.written),
              ),
            target: () =>
              flowsIn(this.parts, body)
                .find(({ value }) => value === parent)
                ?.target(),
          }
        : {
            kind: 'value',
            isOperand:
              expression.kind === 'member' ||
              (!!parent && parent.kind !== 'call' && parent.kind !== 'cast' && parent.kind !== 'braces'),
          };
    const isOnUnknown = (): boolean => {
      const object = expression.kind === 'member' ? expressions.objectOf(expression) : undefined;
      return expression.kind === 'member' && (!object || isOpen(unqualified(object.type)));
    };
    const isOnThis = expression.kind === 'name' || expression.object.kind === 'this';
    return [
      {
        name: name.at(-1)!.name,
        line,
        place,
        form,
        qualifier: name.slice(0, -1),
        isOnThis,
        isOnUnknown,
        role,
        members,
        spelling: () => spell(whole),
      },
    ];
  }

  private asOperator(expression: Expression, name: string): MemberUse[] {
    const { expressions } = this.parts;
    const [, allocation, brackets] = ALLOCATION.exec(name) ?? [];
    if (allocation) {
      const isOfKind = expression.kind === 'new' || (expression.kind === 'delete' && allocation === 'delete');
      if (!isOfKind || expression.isGlobal || expression.isArray !== !!brackets) return [];
      const call = (): Call | undefined =>
        expression.kind === 'new' && allocation === 'new'
          ? { args: [resultOf(SIZE), ...expressions.sites.callOf(undefined, expression.placement).args] }
          : undefined;
      const members = (): Members | undefined => {
        const pointer = expressions.typeOf(expression.kind === 'new' ? expression : expression.operand);
        const plain = pointer && decayed(pointer);
        const naming = plain?.kind === 'pointer' ? classOf(plain.of) : undefined;
        return naming && expressions.names.members(naming, name, undefined);
      };
      return [{ ...this.onObject(name, expression, expression, { kind: 'allocation', call }), members }];
    }
    if (name === 'operator->' && expression.kind === 'member' && expression.isArrow) {
      const operator = { name, object: expression.object, args: [], isPostfix: false };
      return [this.onObject(name, expression, expression.object, { kind: 'operator', operator })];
    }
    const operator = operatorCallOf(expression);
    const isRewritten = !!operator && !!REWRITTEN.get(name)?.includes(operator.name.slice('operator'.length));
    if (
      !operator ||
      (operator.name !== name && !isRewritten) ||
      (operator.object.kind === 'literal' && !REWRITTEN.get(name))
    )
      return [];
    const [right] = operator.args;
    const reversed = right && REWRITTEN.get(name) ? [{ ...operator, object: right, args: [operator.object] }] : [];
    return [operator, ...reversed].map((each) => {
      const use = this.onObject(name, expression, each.object, { kind: 'operator', operator: each });
      // Where the left operand is a class, it is the one that is asked.
      return each === operator
        ? use
        : { ...use, members: () => (classOf(expressions.typeOf(operator.object)) ? undefined : use.members()) };
    });
  }

  private onObject(name: string, whole: Expression, object: Expression, role: UseRole): MemberUse {
    const { expressions } = this.parts;
    const members = (): Members | undefined => {
      const value = object.kind === 'literal' ? undefined : expressions.valueOf(object);
      const naming = classOf(value?.type);
      return naming && expressions.names.members(naming, name, value);
    };
    return {
      name,
      line: whole.line,
      place: whole.place,
      form: 'object',
      isOnThis: false,
      role,
      members,
      spelling: () => spell(whole),
    };
  }
}
