import { readFileSync } from 'node:fs';
import { RULES } from '../../rules/index.js';
import type { Config } from '../config/config.js';
import { failsOn } from '../config/fail-on.js';
import { CheckRuns } from '../app/github/check-run.js';
import { GitHub } from '../app/github/client.js';
import { type Payload, repositoryOf, subjectOf } from '../app/github/events.js';
import { reviewAndPublish } from '../app/github/review-flow.js';
import { withWorkflowFallback } from '../app/github/workflow-checks.js';
import { tally } from '../report/tally.js';
import { Analyser } from '../app/runner/analyser.js';
import { readLimits } from '../app/runner/limits.js';
import { dataDir } from '../support/data-dir.js';

const ACTIONS_LOGIN = 'github-actions[bot]';
/** A job has no installation, and GitHub gives none this number. */
const NO_INSTALLATION = 0;

const NOTHING_POSTED = {
  draft: 'The pull request is a draft, so it was not reviewed.',
  closed: 'The pull request is closed, so it was not reviewed.',
  overtaken: 'The pull request changed during the review, so nothing was posted.',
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

/** Does in a GitHub Actions job what the App does. Gives the exit status; without `failOn`, the config decides it. */
export async function post(failOn?: Config['failOn']): Promise<number> {
  const event = readEvent(required('GITHUB_EVENT_PATH', 'it runs only in a GitHub Actions job'));
  const token = required('GITHUB_TOKEN', "set it to ${{ github.token }} in the step's env");
  const baseUrl = required('GITHUB_API_URL', 'it runs only in a GitHub Actions job');
  const subject = subjectOf(event);
  if (!subject || !event.repository) throw new Error('--post needs a pull_request or merge_group event');

  const limits = readLimits(process.env);
  const github = new GitHub({ baseUrl, retryMs: limits.retryMs, token: async () => token });
  const access = { github, repository: repositoryOf(event.repository) };
  const analyser = new Analyser(dataDir(), limits);
  const { signal } = new AbortController();
  const outcome = await reviewAndPublish(
    { subject, announced: [subject], rerun: true },
    {
      ...access,
      checks: withWorkflowFallback(new CheckRuns(access), process.env.GITHUB_STEP_SUMMARY),
      botLogin: async () => ACTIONS_LOGIN,
      analyse: (request) => analyser.analyse({ ...request, installationId: NO_INSTALLATION, signal }),
      rules: RULES,
      willRetry: () => false,
      signal,
    },
  );
  await analyser.cache.trim();

  if (outcome.kind === 'failed') throw outcome.error;
  process.stdout.write(
    `${outcome.kind === 'reviewed' ? `${tally(outcome.findings)}.` : NOTHING_POSTED[outcome.kind]}\n`,
  );
  return outcome.kind === 'reviewed' && failsOn(outcome.findings, failOn ?? outcome.failOn) ? 1 : 0;
}
