import type { Block, Exit, Expression, Step, Variable } from '../body.js';

/** A block to go to, and how many variables are alive there. */
export interface Destination {
  block: Block;
  depth: number;
}

function constantTruth(condition: Expression): boolean | undefined {
  if (condition.kind !== 'literal') return undefined;
  return /^(?:false|0+)$/.test(condition.text) ? false : /^(?:true|[1-9]\d*)$/.test(condition.text) ? true : undefined;
}

function isToBuiltin(expression: Expression, name: string): expression is Expression & { kind: 'cast' } {
  return expression.kind === 'cast' && expression.type.kind === 'builtin' && expression.type.name === name;
}

/** Lays statements out as blocks, and ends each variable on every way out of its scope. */
export class FlowBuilder {
  readonly blocks: Block[] = [];
  breakTo: Destination | undefined;
  continueTo: Destination | undefined;
  catchAt: { handlers: Block[]; depth: number } | undefined;
  private current: Block | undefined;
  private readonly alive: Variable[] = [];
  private readonly labels = new Map<string, { block: Block; alive: Variable[] }>();
  private readonly gotos: { label: string; from: Block; alive: Variable[] }[] = [];

  get depth(): number {
    return this.alive.length;
  }

  newBlock(): Block {
    return { steps: [], exit: { kind: 'return', line: 0, ends: [] } };
  }

  /** Goes on in the block, falling into it unless the last one has ended. */
  start(block: Block, line: number): void {
    if (this.current) this.finish({ kind: 'jump', line, to: block });
    this.blocks.push((this.current = block));
  }

  add(step: Step): void {
    this.open().steps.push(step);
  }

  finish(exit: Exit): void {
    this.open().exit = exit;
    this.current = undefined;
  }

  declare(variable: Variable): void {
    this.add({ kind: 'declare', line: variable.line, variable });
    if (variable.storage === 'automatic') this.alive.push(variable);
  }

  closeScope(depth: number, line: number): void {
    this.endVariables(depth, line);
    this.alive.length = depth;
  }

  jump({ block, depth }: Destination, line: number): void {
    if (!this.current) return;
    this.endVariables(depth, line);
    this.finish({ kind: 'jump', line, to: block });
  }

  return(value: Expression | undefined, line: number): void {
    this.finish({ kind: 'return', line, value, ends: this.alive.toReversed() });
  }

  label(name: string, line: number): void {
    const block = this.newBlock();
    this.start(block, line);
    this.labels.set(name, { block, alive: [...this.alive] });
  }

  goto(label: string, line: number): void {
    this.gotos.push({ label, from: this.open(), alive: [...this.alive] });
    this.return(undefined, line);
  }

  /** An expression whose value is not used. */
  evaluate(value: Expression): void {
    const { line } = value;
    const operator = value.kind === 'binary' ? value.operator : '';
    if (isToBuiltin(value, 'void')) this.evaluate(value.operand);
    else if (value.kind === 'binary' && operator === ',')
      for (const each of [value.left, value.right]) this.evaluate(each);
    else if (value.kind === 'throw') {
      const { handlers = [], depth = 0 } = this.catchAt ?? {};
      this.finish({ kind: 'throw', line, value: value.args[0], handlers, ends: this.alive.slice(depth).reverse() });
    } else if (value.kind === 'conditional') this.choose(value.condition, value, [value.whenTrue, value.whenFalse]);
    else if (value.kind === 'binary' && (operator === '&&' || operator === '||'))
      this.choose(value.left, value, operator === '&&' ? [value.right, undefined] : [undefined, value.right]);
    else if (value.kind !== 'literal') this.add({ kind: 'evaluate', line, value });
  }

  branch(condition: Expression, whenTrue: Block, whenFalse: Block, within?: Expression): void {
    const { line } = condition;
    const constant = constantTruth(condition);
    if (constant !== undefined) this.finish({ kind: 'jump', line, to: constant ? whenTrue : whenFalse });
    else if (isToBuiltin(condition, 'bool')) this.branch(condition.operand, whenTrue, whenFalse);
    else if (condition.kind === 'unary' && condition.operator === '!')
      this.branch(condition.operand, whenFalse, whenTrue, condition);
    else if (condition.kind === 'binary' && condition.operator === ',') {
      this.evaluate(condition.left);
      this.branch(condition.right, whenTrue, whenFalse);
    } else if (condition.kind === 'binary' && (condition.operator === '&&' || condition.operator === '||')) {
      const right = this.newBlock();
      if (condition.operator === '&&') this.branch(condition.left, right, whenFalse, condition);
      else this.branch(condition.left, whenTrue, right, condition);
      this.start(right, line);
      this.branch(condition.right, whenTrue, whenFalse, condition);
    } else if (condition.kind === 'conditional') {
      const arms = [this.newBlock(), this.newBlock()] as const;
      this.branch(condition.condition, ...arms, condition);
      for (const [i, arm] of [condition.whenTrue, condition.whenFalse].entries()) {
        this.start(arms[i]!, line);
        this.branch(arm, whenTrue, whenFalse, condition);
      }
    } else this.finish({ kind: 'branch', line, condition, within, whenTrue, whenFalse });
  }

  /** Ends the body, and joins each `goto` to its label. */
  end(line: number): Block[] {
    if (this.current || !this.blocks.length) this.return(undefined, line);
    for (const { label, from, alive } of this.gotos) {
      const target = this.labels.get(label);
      const at = from.exit.line;
      if (!target) from.steps.push({ kind: 'unreadable', line: at });
      else {
        const left = alive.filter((variable) => !target.alive.includes(variable)).reverse();
        from.steps.push(...left.map((variable): Step => ({ kind: 'end', line: at, variable })));
        from.exit = { kind: 'jump', line: at, to: target.block };
      }
    }
    return this.blocks;
  }

  private choose(condition: Expression, within: Expression, arms: (Expression | undefined)[]): void {
    const [whenTrue, whenFalse, after] = [this.newBlock(), this.newBlock(), this.newBlock()];
    this.branch(condition, whenTrue, whenFalse, within);
    for (const [i, arm] of arms.entries()) {
      this.start(i ? whenFalse : whenTrue, within.line);
      if (arm) this.evaluate(arm);
      this.jump({ block: after, depth: this.depth }, within.line);
    }
    this.start(after, within.line);
  }

  private endVariables(depth: number, line: number): void {
    if (!this.current) return;
    for (const variable of this.alive.slice(depth).reverse()) this.add({ kind: 'end', line, variable });
  }

  /** Code after a `return` goes into a block that nothing leads to. */
  private open(): Block {
    if (!this.current) this.blocks.push((this.current = this.newBlock()));
    return this.current;
  }
}
