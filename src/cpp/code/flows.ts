// Where values become other types, and where objects are made.
import type { Definition } from '../classes/definitions.js';
import type { Pointers } from '../libraries/pointers.js';
import { BOOL } from '../overloads/arithmetic.js';
import type { Callable } from '../overloads/callable.js';
import type { Overloads } from '../overloads/overloads.js';
import type { TypeRef } from '../syntax/summary.js';
import { namesIn } from '../types/type-refs.js';
import { classOf, type Type } from '../types/types.js';
import type { Bodies } from './bodies.js';
import {
  type Body,
  type Expression,
  expressionsIn,
  type Initializer,
  operandsOf,
  stepsIn,
  withLambdas,
} from './body.js';
import type { Expressions } from './expressions.js';
import type { Globals } from './globals.js';
import { factoryOf, storedType } from './library-results.js';

export interface FlowParts {
  pointers: Pointers;
  overloads: Overloads;
  globals: Globals;
  expressions: Expressions;
}

type LazyType = () => Type | undefined;

/** A value initialises something, or is assigned or cast to it. */
export interface Flow {
  value: Expression;
  target: LazyType;
  how: 'copy' | 'direct' | 'assignment' | 'argument' | 'return' | 'condition' | 'cast';
  /** The function that takes it, and as which argument. */
  passedTo?(): { callee: Callable; index: number } | undefined;
}

export interface Construction {
  definition: Definition;
  line: number;
  /** The words in which the type is written. */
  names: string[];
  type: LazyType;
}

function argumentTarget(
  { expressions, overloads, pointers }: FlowParts,
  call: Expression,
  argument: Expression,
): Type | undefined {
  const target = expressions.targetOf(call);
  if (target.kind === 'function') return overloads.parametersOf(target.callee)[target.args.indexOf(argument)];
  if (target.kind === 'construct') {
    const { args, type } = target;
    const owner = classOf(type);
    if (owner && args.length === 1 && classOf(expressions.typeOf(argument)) === owner) return type;
    const { callee } = target;
    return callee ? overloads.parametersOf(callee)[args.indexOf(argument)] : args.length === 1 ? type : undefined;
  }
  const isMember =
    target.kind === 'library' && target.args.length === 1 && call.kind === 'call' && call.callee.kind === 'member';
  const object = isMember && call.callee.kind === 'member' ? expressions.objectOf(call.callee) : undefined;
  return object && target.kind === 'library' ? storedType(pointers, object.type, target.name) : undefined;
}

function initialization(
  { expressions, overloads }: FlowParts,
  initializer: Initializer | undefined,
  declared: LazyType,
): Flow[] {
  if (!initializer) return [];
  const { style, args } = initializer;
  const how = style === 'copy' ? style : 'direct';
  const passedAs = (index: number) => (): ReturnType<NonNullable<Flow['passedTo']>> => {
    const type = declared();
    const callee = type && expressions.constructorFor(type, initializer);
    return callee && { callee, index };
  };
  if (args.length === 1) return [{ value: args[0]!, target: declared, how, passedTo: passedAs(0) }];
  return args.map((value, i) => ({
    value,
    how: 'argument',
    passedTo: passedAs(i),
    target() {
      const callee = passedAs(i)()?.callee;
      return callee && overloads.parametersOf(callee)[i];
    },
  }));
}

function flowsAt(parts: FlowParts, expression: Expression): Flow[] {
  const { expressions } = parts;
  const passed = (args: readonly Expression[]): Flow[] =>
    args.map((value) => ({
      value,
      how: 'argument',
      target: () => argumentTarget(parts, expression, value),
      passedTo() {
        const target = expressions.targetOf(expression);
        return 'callee' in target && target.callee
          ? { callee: target.callee, index: target.args.indexOf(value) }
          : undefined;
      },
    }));
  switch (expression.kind) {
    case 'call':
    case 'braces':
      return passed(expression.args);
    case 'new':
      return passed(expression.initializer.args);
    case 'cast': {
      const isConversion = expression.style === 'static' || expression.style === 'c';
      return isConversion
        ? [
            {
              value: expression.operand,
              how: 'cast',
              target: () => expressions.resolve(expression.type, expression.place),
            },
          ]
        : [];
    }
    case 'conditional':
      return [{ value: expression.condition, how: 'condition', target: () => BOOL }];
    case 'binary':
      return expression.operator === '='
        ? [{ value: expression.right, how: 'assignment', target: () => expressions.typeOf(expression.left) }]
        : [];
    default:
      return [];
  }
}

export function flowsIn(parts: FlowParts, body: Body): Flow[] {
  const { expressions } = parts;
  const { declaration } = body.definition;
  const all = expressionsIn(body);
  const ofSteps = stepsIn(body).flatMap((step) => {
    if (step.kind === 'declare')
      return initialization(parts, step.variable.initializer, () => expressions.typeOfVariable(step.variable));
    if (step.kind !== 'initialize') return [];
    return initialization(parts, step.initializer, () => {
      const initialized = expressions.initializedBy(step);
      return (
        initialized &&
        ('type' in initialized ? initialized.type : expressions.resolve(initialized.field.declaration.type, step.place))
      );
    });
  });
  const ofExits = withLambdas(body).flatMap((each) => {
    const lambda = all.find((expression) => expression.kind === 'lambda' && expression.body === each);
    const returns =
      lambda?.kind === 'lambda' ? lambda.returns : declaration.kind === 'function' ? declaration.returns : undefined;
    return each.blocks.flatMap(({ exit }): Flow[] => {
      if (exit.kind === 'branch') return [{ value: exit.condition, how: 'condition', target: () => BOOL }];
      const value = exit.kind === 'return' ? exit.value : undefined;
      return value && returns
        ? [{ value, how: 'return', target: () => expressions.resolve(returns, value.place) }]
        : [];
    });
  });
  return [...ofSteps, ...ofExits, ...all.flatMap((each) => flowsAt(parts, each))].sort(
    (a, b) => a.value.line - b.value.line,
  );
}

/** Where a parameter, or its address, goes in the function that takes it. */
export function flowsOfParameter(parts: FlowParts & { bodies: Bodies }, callee: Callable, index: number): Flow[] {
  const body = parts.bodies.ofCallee(callee);
  const isIt = (value: Expression): boolean =>
    value.kind === 'unary'
      ? /^[&*]$/.test(value.operator) && isIt(value.operand)
      : value.kind === 'local' && value.variable === body?.parameters[index];
  return body ? flowsIn(parts, body).filter(({ value }) => isIt(value)) : [];
}

/** Whether a type in it, or in the declaration of a local that it names, is written with one of the words. Nothing is resolved. */
export function namesType(expression: Expression, words: readonly string[], isDirect = true): boolean {
  const isNamedIn = (type: TypeRef | undefined): boolean =>
    !!type && namesIn(type).some((name) => words.includes(name));
  if (expression.kind === 'local') {
    const { written, initializer } = expression.variable;
    return isNamedIn(written) || (isDirect && !!initializer?.args.some((each) => namesType(each, words, false)));
  }
  if (expression.kind === 'name') return isNamedIn({ kind: 'named', name: expression.name });
  return (
    ('type' in expression && isNamedIn(expression.type)) ||
    operandsOf(expression).some((each) => namesType(each, words, isDirect))
  );
}

function heldByValue(type: TypeRef): TypeRef | undefined {
  return type.kind === 'const' || type.kind === 'array'
    ? heldByValue(type.of)
    : type.kind === 'named'
      ? type
      : undefined;
}

export function constructionsIn({ expressions, globals }: FlowParts, body: Body): Construction[] {
  const { definition } = body;
  const { declaration, owner } = definition;
  const written = (
    declared: TypeRef | undefined,
    { line, place }: Pick<Expression, 'line' | 'place'>,
  ): Construction[] => {
    const type = declared && heldByValue(declared);
    return type ? [{ definition, line, names: namesIn(type), type: () => expressions.resolve(type, place) }] : [];
  };
  const isOnlyDeclared =
    declaration.kind === 'field' &&
    (declaration.specifiers.includes('extern') ||
      (declaration.specifiers.includes('static') &&
        !!owner &&
        !declaration.qualifier &&
        !declaration.specifiers.includes('inline')));
  const variables = isOnlyDeclared
    ? []
    : stepsIn(body).flatMap((step) =>
        step.kind === 'declare' && step.variable.initializer ? written(step.variable.written, step.variable) : [],
      );
  const temporaries = expressionsIn(body).flatMap((expression): Construction[] => {
    if (expression.kind === 'new' || expression.kind === 'braces') return written(expression.type, expression);
    if (expression.kind !== 'call' || expression.callee.kind !== 'name') return [];
    const { name } = expression.callee;
    const [last, outer] = name.toReversed();
    const factory =
      last!.name === 'create' && outer?.name === 'QSharedPointer' ? outer : factoryOf(last!.name) ? last : undefined;
    if (factory) return factory.args?.[0]?.kind === 'array' ? [] : written(factory.args?.[0], expression);
    const type = (): Type | undefined => {
      const meaning = expressions.meaningOf(expression.callee as Expression & { kind: 'name' });
      const site = meaning.kind === 'free' ? undefined : expressions.sites.of(expression);
      const isHidden = (): boolean =>
        meaning.kind === 'type' &&
        globals.hidesType(
          name.map((part) => part.name),
          expression.place,
          'headers',
        );
      return site?.kind === 'construct' && !isHidden() ? site.type : undefined;
    };
    return [{ definition, line: expression.line, names: namesIn({ kind: 'named', name }), type }];
  });
  return [...variables, ...temporaries].sort((a, b) => a.line - b.line);
}
