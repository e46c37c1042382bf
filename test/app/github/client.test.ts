import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import nock from 'nock';
import { afterEach, expect, test } from 'vitest';
import { GitHub } from '../../../src/app/github/client.js';
import { TemporaryError } from '../../../src/support/back-off.js';

const BASE_URL = 'http://127.0.0.1:1';
const PULL = { owner: 'acme', repo: 'lib', pull_number: 1 };
const PATH = '/repos/acme/lib/pulls/1';

function connect(settlesMs?: number) {
  let issued = 1;
  return new GitHub({
    baseUrl: BASE_URL,
    retryMs: 1,
    settlesMs,
    token: async (refresh) => `t${refresh ? ++issued : issued}`,
  });
}

const failureOf = (request: Promise<unknown>) => request.then(() => expect.unreachable()).catch((error) => error);

afterEach(() => nock.cleanAll());

test('a read is retried after a server error and a broken connection', async () => {
  nock(BASE_URL).get(PATH).reply(502).get(PATH).replyWithError('socket hang up').get(PATH).reply(200, { number: 1 });
  expect((await connect().api.pulls.get(PULL)).data).toEqual({ number: 1 });
});

test('a read that keeps failing is left to the queue', async () => {
  nock(BASE_URL).get(PATH).times(3).reply(503).get(PATH).reply(200, {});
  expect(await failureOf(connect().api.pulls.get(PULL))).toBeInstanceOf(TemporaryError);
  expect(nock.pendingMocks()).toHaveLength(1);
});

test('a write is sent once', async () => {
  nock(BASE_URL).post(`${PATH}/reviews`).reply(502).post(`${PATH}/reviews`).reply(200, {});
  expect(await failureOf(connect().api.pulls.createReview(PULL))).toBeInstanceOf(TemporaryError);
  expect(nock.pendingMocks()).toHaveLength(1);
});

test('an expired token is replaced', async () => {
  nock(BASE_URL, { reqheaders: { authorization: 'token t1' } })
    .get(PATH)
    .reply(401, { message: 'Bad credentials' });
  nock(BASE_URL, { reqheaders: { authorization: 'token t2' } })
    .get(PATH)
    .twice()
    .reply(200, { number: 1 });
  const { api } = connect();
  await api.pulls.get(PULL);
  await api.pulls.get(PULL);
  expect(nock.isDone()).toBe(true);
});

test.each([401, 403])('a new token that gets a %i is sent again, also with a write', async (status) => {
  nock(BASE_URL, { reqheaders: { authorization: 'token t1' } })
    .post(`${PATH}/reviews`)
    .reply(status, { message: 'No' })
    .post(`${PATH}/reviews`)
    .reply(200, {});
  await connect(60_000).api.pulls.createReview(PULL);
  expect(nock.isDone()).toBe(true);
});

test.each([403, 404, 422])('a plain %i is final', async (status) => {
  nock(BASE_URL).get(PATH).reply(status, { message: 'No' });
  expect(await failureOf(connect().api.pulls.get(PULL))).toMatchObject({ status });
});

const inAnHour = { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': String(Math.round(Date.now() / 1000) + 3600) };

test.each([
  ['retry-after, before the reset header', 429, { ...inAnHour, 'retry-after': '120' }, '', 2],
  ['the reset header', 403, inAnHour, '', 60],
  ['a minute where GitHub names no time', 403, {}, 'You have exceeded a secondary rate limit', 1],
  ['a minute after a review that came too soon', 422, {}, 'Validation Failed: was submitted too quickly', 1],
])('a rate limit waits for %s, and nothing is sent meanwhile', async (_name, status, headers, message, minutes) => {
  nock(BASE_URL).get(PATH).reply(status, { message }, headers).get(PATH).reply(200, {});
  const { api } = connect();
  expect(Math.round((await failureOf(api.pulls.get(PULL))).retryAfterMs / 60_000)).toBe(minutes);
  expect(await failureOf(api.pulls.get(PULL))).toBeInstanceOf(TemporaryError);
  expect(nock.pendingMocks()).toHaveLength(1);
});

test('a list that breaks off is not taken for a short one', async () => {
  const server = createServer((_request, response) => {
    response.writeHead(200, { 'content-type': 'application/json', 'content-length': 100 });
    response.write('[', () => response.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const baseUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const { api } = new GitHub({ baseUrl, retryMs: 1, token: async () => 't' });
  const failure = await failureOf(api.paginate(api.pulls.listReviewComments, PULL));
  server.close();
  expect(failure).toBeInstanceOf(TemporaryError);
});
