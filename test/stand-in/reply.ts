export interface Reply {
  status: number;
  body?: unknown;
  headers?: Record<string, string>;
}

export const ok = (body: unknown, status = 200): Reply => ({ status, body });

export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly errors?: string[],
  ) {
    super(message);
  }
}

export function found<T>(value: T | undefined): T {
  if (value === undefined) throw new Refusal(404, 'Not Found');
  return value;
}

export function demand(condition: unknown, message: string): asserts condition {
  if (!condition) throw new Refusal(422, message);
}

export function page<T>(url: URL, items: T[], wrap: (items: T[]) => unknown = (items) => items): Reply {
  const size = Math.min(Number(url.searchParams.get('per_page') ?? 30), 100);
  const number = Number(url.searchParams.get('page') ?? 1);
  const next = new URL(url);
  next.searchParams.set('page', String(number + 1));
  return {
    status: 200,
    body: wrap(items.slice((number - 1) * size, number * size)),
    headers: number * size < items.length ? { link: `<${next}>; rel="next"` } : {},
  };
}
