import { afterAll, afterEach, expect } from 'vitest';
import { GIT_FETCH, type StandIn } from '../stand-in/github.js';
import type { Reply } from '../stand-in/reply.js';
import type { Launch } from '../support/app-process.js';
import { Deployment } from '../support/deployment.js';
import { openApiProblems } from '../support/openapi.js';
import { until } from '../support/until.js';

export const CREATE_REVIEW = 'POST /repos/{owner}/{repo}/pulls/{pull_number}/reviews';
export const CONFIG = '.github/heirlint.yml';

export const READ_PULL = 'GET /repos/{owner}/{repo}/pulls/{pull_number}';
export const LIST_COMMENTS = 'GET /repos/{owner}/{repo}/pulls/{pull_number}/comments';
export const CREATE_CHECK = 'POST /repos/{owner}/{repo}/check-runs';
export const UPDATE_CHECK = 'PATCH /repos/{owner}/{repo}/check-runs/{check_run_id}';

/** Answers the next requests to a route in GitHub's place. With `afterEffect`, GitHub has carried them out. */
export function fail(github: StandIn, route: string, reply: Reply, { times = 1, afterEffect = false } = {}) {
  const fault = { left: times };
  github.intercept = async (request, proceed) => {
    if (request.route !== route || fault.left === 0) return proceed();
    fault.left--;
    if (afterEffect) await proceed();
    return reply;
  };
  return fault;
}

/** Keeps back the answer to the next request to a route, which stops a review at a known point. */
export function hold(github: StandIn, route: string) {
  let reached = false;
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  github.intercept = async (request, proceed) => {
    const reply = await proceed();
    if (request.route !== route || reached) return reply;
    reached = true;
    await released;
    return reply;
  };
  return { reached: () => until(route, () => reached), release };
}

/** After each test: all that the App has sent must be valid by GitHub's OpenAPI description. */
export function checkRequests(github: StandIn): void {
  github.intercept = undefined;
  const requests = github.requests.splice(0).filter(({ route }) => route !== GIT_FETCH);
  expect(requests.flatMap(openApiProblems)).toEqual([]);
}

export const writesTo = ({ requests }: StandIn) =>
  requests.map(({ route }) => route).filter((route) => /^(POST|PATCH|DELETE) \/repos/.test(route));

/** One App process for all the tests of a file. */
export async function sharedApp(env: Launch['env'] = {}) {
  const app = await Deployment.create();
  const server = await app.serve(env);
  afterEach(() => checkRequests(app.github));
  afterAll(() => app.stop());
  return { app, server, github: app.github };
}
