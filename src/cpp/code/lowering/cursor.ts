import type { Token } from '../../preprocess/tokens.js';
import { TokenList } from '../../syntax/token-list.js';

/** The code cannot be read here. It costs one statement, or one argument. */
export class Unreadable extends Error {}

// Made once, since a stack trace would cost more than the reading.
const UNREADABLE = new Unreadable();

/** A position in a body's tokens. */
export class Cursor {
  readonly list: TokenList;
  at = 0;

  constructor(readonly tokens: Token[]) {
    this.list = new TokenList(tokens);
  }

  get token(): Token | undefined {
    return this.tokens[this.at];
  }

  get line(): number {
    return (this.token ?? this.tokens.at(-1))?.line ?? 0;
  }

  get isAtEnd(): boolean {
    return this.at >= this.tokens.length;
  }

  peek(ahead = 0): string {
    return this.list.text(this.at + ahead);
  }

  next(): string {
    return this.isAtEnd ? this.fail() : this.tokens[this.at++]!.text;
  }

  accept(text: string): boolean {
    return this.peek() === text && ++this.at > 0;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.fail();
  }

  /** Passes one token, or the whole group that it opens. */
  skip(): void {
    this.at = this.list.skip(this.at);
  }

  fail(): never {
    throw UNREADABLE;
  }

  /** Undefined, with the position as it was, where the code cannot be read that way. */
  attempt<Result>(read: () => Result): Result | undefined {
    const start = this.at;
    try {
      return read();
    } catch (error) {
      if (error !== UNREADABLE) throw error;
      this.at = start;
      return undefined;
    }
  }
}
