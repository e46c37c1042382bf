import { asMemberAlias, CONDITIONAL, factOf, Role } from './facts.js';
import type { PlainBases } from './plain-bases.js';

/** Stands for `::` where a character is expected. */
export const SCOPE = 0;
const DOT = 46;
const NONE: readonly number[] = [];

export interface FactSink {
  facts: Set<number>;
  /** Pairs: a template, and the one that it passes a parameter to as a base, or 0 where the parameter is the base. */
  forwards: number[];
  /** Triples: a fact, the member alias that must be a base somewhere, and the template that must be a mixin; 0 for neither. */
  conditions: number[];
  plainBases: PlainBases;
}

/** Follows the types in one statement's base clause or alias, to tell which names can end up as a base. */
export class BaseTracker {
  /** Of the statement's own template head, and of the classes around it. */
  parameters = NONE;
  private declared = NONE;
  private isMemberAlias = false;
  /** The template whose arguments are open at each depth. */
  private readonly templates: number[] = [];
  private lastArguments: number[] = [];
  private previousWord = 0;
  private isAfterScope = false;
  /** A typedef's name comes last, so these wait for the end of the statement. */
  private readonly facts: number[] = [];
  private readonly targets: number[] = [];

  constructor(
    private readonly sink: FactSink,
    private readonly roleOffset: number,
  ) {}

  /** `enclosing` are the template parameters in scope for the next statement. */
  endStatement(enclosing: readonly number[]): void {
    if (this.facts.length || this.targets.length) this.flush();
    this.parameters = enclosing;
    this.isMemberAlias = this.isAfterScope = false;
  }

  startMemberAlias(): void {
    this.isMemberAlias = !this.roleOffset;
  }

  templateParameter(hash: number): void {
    this.parameters = [...this.parameters, hash];
  }

  declare(names: readonly number[]): void {
    this.declared = names;
  }

  scopeOperator(): void {
    this.isAfterScope = true;
  }

  outerWord(hash: number, next: number, isInBaseClause: boolean): void {
    if (isInBaseClause && this.isAfterScope && this.parameters.includes(this.templates[0]!))
      this.add(Role.derivesThroughParameter, hash);
    if (!this.isAfterScope && this.lastArguments.length) this.lastArguments = [];
    // In `a<b>::c`, it is the alias `c` that may hand `b` on.
    if (next !== SCOPE) for (const argument of this.lastArguments) this.pass(argument, asMemberAlias(hash));
    if (!isInBaseClause) this.sink.plainBases.entangle(hash);
    if (!isInBaseClause && !this.isMemberAlias) this.add(Role.aliases, hash);
    if (!this.parameters.includes(hash)) this.add(Role.derivesFrom, hash);
    else if (next !== SCOPE) this.targets.push(0);
    this.templates[0] = this.previousWord = hash;
    this.isAfterScope = false;
  }

  argument(hash: number, next: number, depth: number): void {
    this.sink.plainBases.entangle(hash);
    const isWholeList = next === DOT && this.previousWord === this.templates[depth - 1];
    this.templates[depth] = this.previousWord = hash;
    if (next === SCOPE) return;
    const isParameter = this.parameters.includes(hash);
    // A list of types may be taken apart, wherever it is nested.
    if (!isParameter || isWholeList) this.pass(hash, this.templates[0]!);
    if (isParameter) this.pass(hash, this.templates[depth - 1]!);
    if (!isParameter || depth === 1) this.lastArguments.push(hash);
  }

  private pass(argument: number, template: number): void {
    if (this.parameters.includes(argument)) this.targets.push(this.parameters.includes(template) ? 0 : template);
    else this.add(Role.passes, argument, template);
  }

  private add(role: Role, hash: number, template = 0): void {
    if (template || this.isMemberAlias) this.facts.push(factOf(role + this.roleOffset + CONDITIONAL, hash), template);
    else this.sink.facts.add(factOf(role + this.roleOffset, hash));
  }

  private flush(): void {
    const { sink, isMemberAlias } = this;
    for (let i = 0; i < this.facts.length; i += 2) {
      sink.facts.add(this.facts[i]!);
      sink.conditions.push(this.facts[i]!, isMemberAlias ? (this.declared[0] ?? 0) : 0, this.facts[i + 1]!);
    }
    for (const target of this.targets)
      for (const name of this.declared) sink.forwards.push(isMemberAlias ? asMemberAlias(name) : name, target);
    this.facts.length = this.targets.length = 0;
  }
}
