import { remember } from '../../support/collections.js';
import type { Definition, Definitions } from '../classes/definitions.js';
import type { Resolver } from '../names/resolver.js';
import type { Callable } from '../overloads/callable.js';
import { asSeenFrom, boundTo, type Scope } from '../types/class-instance.js';
import type { Type } from '../types/types.js';
import type { Body } from './body.js';
import type { Globals } from './globals.js';
import { lowerBody } from './lowering/lower.js';

interface Parts {
  resolver: Resolver;
  definitions: Definitions;
  globals: Globals;
}

function keyOf({ path, owner, scope }: Definition): string {
  return [path, owner?.type.key, ...[...(scope.bindings?.values() ?? [])].map(({ key }) => key)].join('\0');
}

/** A definition names the template parameters in its own way: the class's in its qualifier, and then the function's. */
function argumentsFor({ declaration, scope }: Definition, callee: Callable): Scope['bindings'] {
  const bindings = new Map<string, Type>(scope.bindings);
  const written = declaration.qualifier?.at(-1)?.args ?? [];
  for (const [i, each] of written.entries()) {
    const name = each.kind === 'named' && each.name.length === 1 ? each.name[0]!.name : '';
    const argument = callee.owner?.type.args[i];
    if (argument && bindings.has(name) && !callee.owner?.declaration.specialises) bindings.set(name, argument);
  }
  const declared = callee.declaration.template ?? [];
  const own = declared.length ? (declaration.template?.slice(-declared.length) ?? []) : [];
  for (const [i, { name }] of own.entries()) {
    const argument = boundTo(declared[i]!.name, callee.scope);
    if (argument) bindings.set(name, argument);
  }
  return bindings;
}

/** Lowers each body once for each set of template arguments. */
export class Bodies {
  private readonly lowered = new Map<Definition['declaration'], Map<string, Body>>();

  constructor(private readonly parts: Parts) {}

  forget(): void {
    this.lowered.clear();
  }

  /** Undefined for a function that is only declared, or defaulted. */
  of(definition: Definition): Body | undefined {
    const { declaration } = definition;
    if (declaration.kind === 'function' && !declaration.body) return undefined;
    const instances = remember(this.lowered, declaration, () => new Map<string, Body>());
    return remember(instances, keyOf(definition), () => lowerBody(definition, this.parts.resolver));
  }

  /** Wherever it is defined, with its template arguments bound. */
  ofCallee(callee: Callable): Body | undefined {
    const { owner, declaration } = callee;
    const found = owner
      ? this.parts.definitions.ofMethod({ owner, declaration })
      : this.parts.globals.definitionOf(callee);
    if (!found) return undefined;
    const outer = owner ? asSeenFrom(owner.scope, found.path) : found.scope.outer;
    return this.of({ ...found, owner, scope: { ...found.scope, bindings: argumentsFor(found, callee), outer } });
  }
}
