import type { Reply } from './reply.js';
import type { Repository, User } from './repository.js';

export interface Call {
  repository: Repository;
  params: Record<string, string>;
  url: URL;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- whatever the client sent
  body: any;
  user: User;
  appId: number;
}

/** By the route's name in GitHub's OpenAPI description. */
export type Routes = Record<string, (call: Call) => Reply | Promise<Reply>>;

export const BODY_LIMIT = 65_536;

/** The permission, as app.yml names it, without which GitHub refuses the route. */
export function permissionFor(route: string): string {
  if (route.includes('/check-runs')) return 'checks';
  if (/\{repo\}$|\/collaborators\//.test(route)) return 'metadata';
  return route.includes('/pulls') ? 'pull_requests' : 'contents';
}
