/** A name from the repository as it stands in a sentence: in backticks, and holding none. */
export const quoted = (text: string): string => `\`${text.replaceAll('`', "'") || ' '}\``;

/** The quoted name of a class, as one of its objects. */
export const anObject = (name: string): string => `${/^`[aeio]/i.test(name) ? 'an' : 'a'} ${name}`;

export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;

/** `a, b and c`, or past the limit `a, b and 4 more`. */
export function listed(items: readonly string[], { limit = Infinity, joiner = 'and' } = {}): string {
  const shown = items.length > limit ? [...items.slice(0, limit), `${items.length - limit} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} ${joiner} ${shown.at(-1)}` : shown.join('');
}

export const shortened = (text: string, limit: number): string =>
  text.length > limit ? `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
