import { readFileSync } from 'node:fs';
import { RULES } from '../../rules/index.js';
import type { Config } from '../config/config.js';
import { shutsGate } from '../app/github/check-report.js';
import { CheckRuns } from '../app/github/check-run.js';
import { GitHub } from '../app/github/client.js';
import { type Payload, repositoryOf, subjectOf } from '../app/github/events.js';
import { useProxySettings } from '../app/github/proxy.js';
import { type Outcome, reviewAndPublish } from '../app/github/review-flow.js';
import type { Reviewer } from '../app/github/reviewer.js';
import { WorkflowChecks } from '../app/github/workflow-checks.js';
import { printable } from '../report/printable.js';
import { NONE_SO_FAR, tally } from '../report/tally.js';
import { Analyser } from '../app/runner/analyser.js';
import { readLimits } from '../app/runner/limits.js';
import { checkGitVersion } from '../repository/git/version.js';
import { dataDir } from '../support/data-dir.js';

const ACTIONS_LOGIN = 'github-actions[bot]';
/** A job has no installation, and GitHub gives none this number. */
const NO_INSTALLATION = 0;

const NOTHING_POSTED = {
  draft: 'The pull request is a draft, so it was not reviewed.',
  closed: 'The pull request is closed, so it was not reviewed.',
};

function required(name: string, advice: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`--post needs ${name}; ${advice}`);
  return value;
}

function readEvent(path: string): Payload {
  try {
    return JSON.parse(readFileSync(path, 'utf8')) as Payload;
  } catch (cause) {
    throw new Error(`the workflow's event in ${path} is no readable JSON`, { cause });
  }
}

/** The job is the required check, so it passes only for a commit that it has reviewed or need not review. */
function finish(outcome: Outcome, failOn: Config['failOn'] | undefined): number {
  if (outcome.kind === 'failed') throw outcome.error;
  if (outcome.kind === 'overtaken')
    throw new Error('the pull request has changed since this job was started, so its commit was not reviewed');
  const say = (text: string): void => void process.stdout.write(`${printable(text)}\n`);
  let fails = false;
  if (outcome.kind === 'reviewed') {
    const { shown, config } = outcome.assessment;
    const { findings, unfinished } = shown.result;
    say(`${tally(findings, unfinished.length ? NONE_SO_FAR : undefined)}.`);
    for (const reason of unfinished) say(`The review is unfinished: ${reason}`);
    fails = shutsGate(shown.result, failOn ?? config.failOn);
  } else say(NOTHING_POSTED[outcome.kind]);
  const { twin } = outcome;
  if (twin?.conclusion !== 'failure' || failOn === 'never') return Number(fails);
  say(`Pull request #${twin.number} has the same head commit, and fails: ${twin.title}.`);
  return 1;
}

/** Does in a GitHub Actions job what the App does. Gives the exit status; without `failOn`, the config decides it. */
export async function post(failOn?: Config['failOn']): Promise<number> {
  const event = readEvent(required('GITHUB_EVENT_PATH', 'it runs only in a GitHub Actions job'));
  const token = required('GITHUB_TOKEN', "set it to ${{ github.token }} in the step's env");
  const baseUrl = required('GITHUB_API_URL', 'it runs only in a GitHub Actions job');
  const subject = subjectOf(event);
  if (!subject || !event.repository) throw new Error('--post needs a pull_request or merge_group event');

  await useProxySettings(process.env);
  await checkGitVersion();
  const limits = readLimits(process.env);
  const github = new GitHub({ baseUrl, retryMs: limits.retryMs, token: async () => token });
  const access = { github, repository: repositoryOf(event.repository) };
  const analyser = new Analyser(dataDir(), limits);
  const checks = new WorkflowChecks(new CheckRuns(access));
  const { signal } = new AbortController();
  const reviewer: Reviewer = {
    ...access,
    checks,
    ownAuthor: async () => (author) => author.login === ACTIONS_LOGIN,
    hearsReplies: async () => false,
    analyse: (request) => analyser.analyse({ ...request, installationId: NO_INSTALLATION, signal }),
    revisit: async (subject) =>
      void (await reviewAndPublish({ subject, announced: [], rerun: false, quiet: true }, reviewer)),
    ruleIds: RULES.map(({ id }) => id),
    mayWait: false,
    willRetry: () => false,
    isJob: true,
    warn: (message, cause) => void process.stderr.write(`${printable(`${message}: ${(cause as Error).message}`)}\n`),
    signal,
  };
  const outcome = await reviewAndPublish({ subject, announced: [subject], rerun: true, quiet: false }, reviewer);
  checks.printUnshown(process.env.GITHUB_STEP_SUMMARY);
  await analyser.cache.trim();
  return finish(outcome, failOn);
}
