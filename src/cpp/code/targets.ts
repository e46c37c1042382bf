import { remember } from '../../support/collections.js';
import { arityOf, type Callable, presumedCallee, type Resolution } from '../overloads/callable.js';
import type { Overloads } from '../overloads/overloads.js';
import { bare, classOf, type Type } from '../types/types.js';
import type { Expression, Initializer } from './body.js';
import type { CallSites, LibrarySite, OverloadedSite } from './call-sites.js';

/** What a call, an operator or a construction runs, given that the code compiles. */
export type Target =
  | {
      kind: 'function';
      callee: Callable;
      object?: Expression | 'this';
      isArrow?: boolean;
      isQualified: boolean;
      args: Expression[];
    }
  /** There is no callee where the constructor is implicit, a library's, or not known. */
  | { kind: 'construct'; type: Type; args: Expression[]; callee?: Callable }
  | LibrarySite
  /** An implicit assignment too. */
  | { kind: 'builtin' }
  | { kind: 'unknown'; candidates: Callable[] };

export function expandsPack(args: readonly Expression[]): boolean {
  return args.some((each) => each.kind === 'unary' && each.operator === '...');
}

/** Chooses among the candidates of call sites. */
export class Targets {
  private readonly known = new WeakMap<Expression, Target>();

  constructor(
    private readonly parts: { overloads: Overloads },
    private readonly sites: CallSites,
  ) {}

  of(expression: Expression): Target {
    return remember(this.known, expression, () => {
      const site = this.sites.of(expression);
      if (site.kind === 'overloads') return this.choose(site);
      if (site.kind !== 'construct') return site.kind === 'unknown' ? { ...site, candidates: [] } : site;
      const { type, args, isList } = site;
      const choose = (): Callable | undefined => this.constructorFor(type, { style: isList ? 'list' : 'direct', args });
      return {
        kind: 'construct',
        type,
        args,
        get callee() {
          return choose();
        },
      };
    });
  }

  resolve(site: OverloadedSite): Resolution {
    const { candidates, args, isOperator } = site;
    return expandsPack(args)
      ? { kind: 'unknown', candidates: candidates.functions }
      : this.parts.overloads.resolve(candidates, site.call(), isOperator);
  }

  constructorFor(type: Type, { style, args }: Initializer): Callable | undefined {
    const owner = classOf(type);
    if (!owner || expandsPack(args)) return undefined;
    const given = args.map((each) => this.sites.argumentOf(each));
    const callee = presumedCallee(this.parts.overloads.constructorFor(owner, given, style === 'list'));
    return callee && this.losesToImplicitCopy(callee, args) ? undefined : callee;
  }

  private choose(site: OverloadedSite): Target {
    const { candidates, object, isArrow, isQualified, isOperator, args } = site;
    // Most calls have one candidate with that many parameters, and then no argument needs a type.
    const [only, other] = candidates.functions.filter(({ declaration }) => {
      const { least, most } = arityOf(declaration);
      return isOperator || (least <= args.length && args.length <= most);
    });
    const isPlain =
      only &&
      !other &&
      !isOperator &&
      !only.declaration.template &&
      (!!only.owner || !candidates.isOpen) &&
      !expandsPack(args);
    const resolution: Resolution = isPlain ? { kind: 'function', callee: only } : this.resolve(site);
    const callee = presumedCallee(resolution);
    const isAssignment = isOperator && only?.declaration.name === 'operator=';
    const isBuiltin =
      isOperator && resolution.kind === 'none' && (isAssignment || !candidates.functions.some(({ owner }) => owner));
    if (isBuiltin || (isAssignment && callee && this.losesToImplicitCopy(callee, args))) return { kind: 'builtin' };
    if (!callee) return { kind: 'unknown', candidates: 'candidates' in resolution ? resolution.candidates : [] };
    return callee.owner || !object || object === 'this'
      ? { kind: 'function', callee, object, isArrow, isQualified, args }
      : { kind: 'function', callee, isQualified, args: [object, ...args] };
  }

  /** The implicit copy is no declared candidate, and takes an object of the class unless a declared one does. */
  private losesToImplicitCopy(callee: Callable, [only, other]: readonly Expression[]): boolean {
    const { overloads } = this.parts;
    const value = only && !other ? this.sites.argumentOf(only) : undefined;
    const own = (callee.seenIn ?? callee.owner)?.type;
    if (!value || Array.isArray(value) || !own || !overloads.standard.isRelated(value.type, own)) return false;
    const [parameter] = overloads.parametersOf(callee);
    return !parameter || !overloads.standard.isRelated(bare(parameter), own);
  }
}
