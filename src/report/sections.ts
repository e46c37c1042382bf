// Markdown lists that give way to a limit on size.

export interface Section<Item> {
  items: readonly Item[];
  render(item: Item): string;
  opening?: string;
  separator?: string;
  closing?: string;
}

const size = (text: string): number => Buffer.byteLength(text);

/** As many items as fit, in order, and a count of the rest. Empty where even that does not fit. */
function fit<Item>(
  { items, render, opening = '', separator = '\n', closing = '' }: Section<Item>,
  limit: number,
): string {
  const rest = (count: number): string =>
    count ? `\n\n${count} more did not fit. \`heirlint review\` lists them all.` : '';
  let room = limit - size(opening + closing + rest(items.length));
  if (!items.length || room < 0) return '';
  const shown: string[] = [];
  for (const item of items) {
    const text = render(item);
    room -= size(text + separator);
    if (room < 0) break;
    shown.push(text);
  }
  return opening + shown.join(separator) + rest(items.length - shown.length) + closing;
}

export const folded = (title: string): { opening: string; closing: string } => ({
  opening: `<details><summary>${title}</summary>\n\n`,
  closing: '\n\n</details>',
});

/** Sections claim their room in order of importance, each up to its share of the whole. */
export class Room {
  private left: number;

  constructor(private readonly limit: number) {
    this.left = limit;
  }

  /** The text whole, or nothing. */
  text(share: number, text: string): string {
    if (!text || size(text) > this.available(share)) return '';
    this.left -= size(text) + 2;
    return text;
  }

  section<Item>(share: number, content: Section<Item>): string {
    return this.text(share, fit(content, this.available(share)));
  }

  private available(share: number): number {
    return Math.min(this.left - 2, this.limit * share);
  }
}
