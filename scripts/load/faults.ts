import { setTimeout as sleep } from 'node:timers/promises';
import type { StandIn } from '../../test/stand-in/github.js';
import type { Pull } from '../../test/stand-in/repository.js';
import type { Random } from './common.js';

const FAILING_SHARE = 0.1;
const LATEST_EFFECT_MS = 1500;

/** Makes the stand-in misbehave in all the ways that GitHub does. */
export class Faults {
  calls = 0;
  readonly counts: Record<string, number> = {};
  /** The writes that have been answered with a 502 and will yet take effect. */
  lateWrites = 0;
  readonly #staleViews = new Map<string, unknown[]>();

  constructor(github: StandIn, random: Random) {
    github.tokenLagMs = 500;
    github.intercept = async ({ route, url }, proceed) => {
      github.requests.length = 0;
      this.calls++;
      const stale = this.#staleViews.get(url.pathname.replace('/api/v3/repos/', ''))?.pop();
      if (stale) return { status: 200, body: stale };
      if (random() < 0.0005) {
        this.count('expired tokens');
        github.tokens.clear();
      }
      if (random() < 0.0005) github.bot.login = `heirlint-${this.count('renames')}[bot]`;
      if (random() >= FAILING_SHARE) return proceed();

      const answer = (name: string, status: number, message = '') => (this.count(name), { status, body: { message } });
      if (random() < 0.03) return { ...answer('429', 429), headers: { 'retry-after': '1' } };
      if (route.endsWith('/comments') && random() < 0.5) return answer('403 on comments', 403, 'Not accessible');
      if (route.includes('/contents/') && random() < 0.5)
        return answer('404 on config', 404, 'No commit found for the ref');
      if (route.startsWith('POST /repos') && random() < 0.4) {
        this.lateWrites++;
        void sleep(random() * LATEST_EFFECT_MS)
          .then(proceed)
          .then(() => this.lateWrites--);
        return answer('502 with a late effect', 502);
      }
      if (route.startsWith('GET') || random() < 0.5) return answer('502', 502);
      await proceed();
      return answer('502 after the effect', 502);
    };
  }

  count(name: string): number {
    return (this.counts[name] = (this.counts[name] ?? 0) + 1);
  }

  /** The next two reads of the pull request get this earlier view of it. */
  lag(pull: Pull, view: unknown): void {
    this.count('lagging reads in the same second');
    this.#staleViews.set(`${pull.repository.fullName}/pulls/${pull.number}`, [view, view]);
  }
}
