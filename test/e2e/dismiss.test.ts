import { expect, onTestFinished, test } from 'vitest';
import { person, type Pull } from '../stand-in/repository.js';
import { replyEvent, repositoryEvent } from '../stand-in/webhooks.js';
import { faulty, JOURNAL, LIBRARY, mended, PULL_REQUEST } from '../support/demo-library.js';
import { CONFIG, sharedApp, writesTo } from './faults.js';

const { app, github } = await sharedApp();
const [WRITER, TRIAGER] = [person('writer'), person('triager')];
const SERVER = 'src/server.cpp';

async function reviewed(base = {}) {
  const repository = await app.library({ [CONFIG]: 'fail-on: warning', ...base });
  repository.roles.set(WRITER.login, 'maintain').set(TRIAGER.login, 'triage');
  const pull = await repository.openPull(faulty(JOURNAL));
  await app.review(pull);
  return pull;
}

async function reply(pull: Pull, user = WRITER, body = '/heirlint dismiss: meant') {
  const comment = pull.reply(pull.comments[0]!, user, body);
  await app.settle(replyEvent(pull, 'created', comment));
  return comment;
}

const ownComments = ({ comments }: Pull) => comments.filter(({ user }) => user === github.bot);

test('a reply opens the gate over later pushes, is listed as text, is counted, and ends with its deletion', async () => {
  const pull = await reviewed();
  const { body } = pull.comments[0]!;
  expect(body).toContain('/heirlint dismiss: reason');
  const comment = await reply(pull, WRITER, '/heirlint dismiss: ask @everyone\n\n# <img src=x> `a`');
  expect(pull.checkRun).toMatchObject({ conclusion: 'success', title: 'No open faults; 1 dismissed' });
  expect(pull.checkRun!.summary).toMatch(/Gateway::flush.*`writer`: `` ask @everyone # <img src=x> `a` ``/);

  await app.push(pull, { 'README.md': 'Relay' });
  expect([pull.checkRun!.conclusion, pull.comments[0]!.body]).toEqual(['success', body]);

  pull.deleteComment(comment);
  await app.settle(replyEvent(pull, 'deleted', comment));
  expect([pull.checkRun!.conclusion, pull.comments.length]).toEqual(['failure', 1]);

  await app.push(pull, mended(JOURNAL));
  const metrics = await app.metrics();
  for (const state of ['posted', 'dismissed', 'fixed'])
    expect(metrics).toContain(`heirlint_findings_total{rule="ambiguous-lookup",state="${state}"} 1\n`);
});

test("a reply changes nothing without write access or a reason, in a quotation, or under another's comment", async () => {
  const pull = await reviewed();
  github.requests.length = 0;
  const forged = { ...pull.comments[0]!, id: 1, user: TRIAGER };
  pull.comments.push(forged);
  pull.reply(forged, WRITER, '/heirlint dismiss: meant');
  await reply(pull, WRITER, '/heirlint dismiss:');
  await reply(pull, WRITER, '> /heirlint dismiss: meant\n\nNo.');
  await reply(pull, TRIAGER);
  expect([pull.checkRun!.conclusion, writesTo(github)]).toEqual(['failure', []]);
});

test('a dismissed finding comes back, in a new comment, when it gets louder or wider', async () => {
  const pull = await reviewed({ [SERVER]: null });
  expect(pull.checkRun!.title).toBe('1 warning');
  await reply(pull);
  const dismissedSha = pull.headSha;

  await app.push(pull, { [SERVER]: LIBRARY[SERVER]! });
  expect([pull.checkRun!.title, ownComments(pull).length]).toEqual(['1 error', 2]);

  const second =
    '#include "journal.h"\n#include "socket.h"\nnamespace relay { class Tap : public Socket, public Journal {}; }\n';
  await pull.repository.commit({ 'include/relay/tap.h': second });
  await app.push(pull, { [JOURNAL]: `${PULL_REQUEST[JOURNAL]}\n` }, dismissedSha);
  expect(pull.checkRun).toMatchObject({ conclusion: 'failure', title: '1 warning' });
});

test("a dismissal holds in the pull request's merge group, also on a re-run, and in no other's", async () => {
  const pull = await reviewed();
  await reply(pull);
  const { repository, baseSha: base_sha } = pull;
  const other = await repository.openPull(faulty(JOURNAL));
  for (const { number } of [other, pull]) {
    const branch = `gh-readonly-queue/main/pr-${number}-${base_sha}`;
    const merge_group = {
      base_sha,
      head_sha: await repository.commit(faulty(JOURNAL), branch),
      head_ref: `refs/heads/${branch}`,
    };
    await app.send(repositoryEvent(repository, 'merge_group', 'checks_requested', { merge_group }));
  }
  await app.send(repositoryEvent(repository, 'check_run', 'rerequested', { check_run: repository.checkRuns.at(-1) }));
  expect(repository.checkRuns.slice(-3).map(({ conclusion }) => conclusion)).toEqual(['failure', 'success', 'success']);
});

test('an installation without the new events is not told to reply, and a reply counts at its next review', async () => {
  const { events } = github;
  onTestFinished(() => void (github.events = events));
  github.events = ['check_run', 'check_suite', 'merge_group', 'pull_request'];
  const pull = await reviewed();
  expect(pull.comments[0]!.body).not.toContain('/heirlint dismiss');
  pull.reply(pull.comments[0]!, WRITER, '/heirlint dismiss: meant');
  await app.review(pull, 'reopened');
  expect(pull.checkRun!.conclusion).toBe('success');
});
