import { factOf, Role, withArgument } from './facts.js';

const [COMMA, SEMICOLON, LESS, GREATER, OPEN_BRACE, CLOSE_BRACE] = [44, 59, 60, 62, 123, 125];

/** Notes the templates that variables and fields are declared with, and their arguments. */
export class InstantiationTracker {
  /** The outermost template that is open. Without one, only a word before `<` need be passed in. */
  template = 0;
  private depth = 0;
  private readonly args: number[] = [];

  constructor(private readonly facts: Set<number>) {}

  /** `next` is the first character after the word that is not white space. */
  word(hash: number, next: number): void {
    if (this.depth) {
      if (next === LESS || next === GREATER || next === COMMA) this.args.push(hash);
      if (next === LESS) this.depth++;
      return;
    }
    // A word just after the closing bracket is the name that is declared.
    if (this.template) this.flush();
    if (next !== LESS) return;
    this.template = hash;
    this.depth = 1;
  }

  symbol(code: number): void {
    if (code === GREATER && this.depth) this.depth--;
    else if (!this.depth || code === SEMICOLON || code === OPEN_BRACE || code === CLOSE_BRACE)
      this.template = this.depth = this.args.length = 0;
  }

  private flush(): void {
    this.facts.add(factOf(Role.instantiates, this.template));
    for (const argument of this.args) this.facts.add(factOf(Role.instantiates, withArgument(this.template, argument)));
    this.template = this.args.length = 0;
  }
}
