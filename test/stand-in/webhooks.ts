import { createHmac, randomUUID } from 'node:crypto';
import type { Files } from './git.js';
import type { Comment, Pull, Repository } from './repository.js';

export interface Event {
  name: string;
  payload: { action?: string; [field: string]: unknown };
}

export interface Delivery {
  id: number;
  guid: string;
  event: Event;
  deliveredAt: string;
  redelivery: boolean;
  /** 0 where the App did not answer. */
  status: number;
  answerMs: number;
}

/** The payload is fixed now, however late it is delivered. */
export function repositoryEvent(
  repository: Repository,
  name: string,
  action: string | undefined,
  fields: object,
): Event {
  const payload = { action, repository, installation: { id: repository.installationId }, ...fields };
  return { name, payload: JSON.parse(JSON.stringify(payload)) };
}

export function pullEvent(pull: Pull, action: string, fields = {}): Event {
  return repositoryEvent(pull.repository, 'pull_request', action, {
    number: pull.number,
    pull_request: pull,
    ...(action === 'synchronize' && { before: pull.before, after: pull.headSha }),
    ...fields,
  });
}

export function replyEvent(pull: Pull, action: string, comment: Comment, fields = {}): Event {
  const about = { pull_request: pull, comment, sender: comment.user, ...fields };
  return repositoryEvent(pull.repository, 'pull_request_review_comment', action, about);
}

/** Commits to a branch, and gives the event that tells of it. */
export async function pushEvent(repository: Repository, files: Files, branch = 'main'): Promise<Event> {
  const before = repository.branches.get(branch);
  const after = await repository.commit(files, branch);
  const push = { ref: `refs/heads/${branch}`, before: before ?? '0'.repeat(40), after, created: !before };
  return repositoryEvent(repository, 'push', undefined, {
    ...push,
    deleted: false,
    commits: [{ modified: Object.keys(files) }],
  });
}

/** Signs and sends events, and keeps the record that `/app/hook/deliveries` lists. */
export class Webhooks {
  readonly secret = randomUUID();
  readonly deliveries: Delivery[] = [];
  url = '';

  async deliver(event: Event, guid: string = randomUUID()): Promise<Delivery> {
    const body = JSON.stringify(event.payload);
    const headers = {
      'content-type': 'application/json',
      'x-github-event': event.name,
      'x-github-delivery': guid,
      'x-hub-signature-256': `sha256=${createHmac('sha256', this.secret).update(body).digest('hex')}`,
    };
    const started = performance.now();
    const status = await fetch(this.url, { method: 'POST', headers, body, signal: AbortSignal.timeout(10_000) })
      .then(async (response) => (await response.text(), response.status))
      .catch(() => 0);
    const delivery = {
      id: this.deliveries.length + 1,
      guid,
      event,
      deliveredAt: new Date().toISOString(),
      redelivery: this.deliveries.some((earlier) => earlier.guid === guid),
      status,
      answerMs: performance.now() - started,
    };
    this.deliveries.push(delivery);
    return delivery;
  }
}
