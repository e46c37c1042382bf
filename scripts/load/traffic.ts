import { setTimeout as sleep } from 'node:timers/promises';
import { splitMarker } from '../../src/app/github/marker.js';
import type { StandIn } from '../../test/stand-in/github.js';
import { person, type Pull, type Repository } from '../../test/stand-in/repository.js';
import { type Event, pullEvent, pushEvent, replyEvent } from '../../test/stand-in/webhooks.js';
import { faulty, JOURNAL, JSON_ENCODER, mended, SESSION } from '../../test/support/demo-library.js';
import { gateway, type Random } from './common.js';
import type { Faults } from './faults.js';

const DUPLICATE_SHARE = 0.2;
const LATE_SHARE = 0.3;
const LATEST_MS = 5000;
const OPEN_A_REPOSITORY = 4;
/** Each can hold one fault. */
const HEADERS = [JOURNAL, JSON_ENCODER, SESSION];
const WRITER = person('writer');

const openComments = ({ comments }: Pull) =>
  comments.filter(({ body }) => ['open', 'returned'].includes(splitMarker(body)?.marker.state ?? ''));

/** What people do, and what GitHub must then show. Each repository has a gate on `main`, and none on `release`. */
export class Traffic {
  readonly pulls: Pull[] = [];
  readonly counts = { commits: 0, basePushes: 0, twins: 0, dismissals: 0, tooLarge: 0 };
  /** The deliveries that ask for a review. */
  readonly guids = new Set<string>();
  underWay = 0;
  readonly #broken = new Map<string, string[]>();
  readonly #tooLarge = new Set<Pull>();
  readonly #withoutGateway = new Set<Repository>();

  constructor(
    private readonly github: StandIn,
    private readonly repositories: Repository[],
    private readonly faults: Faults,
    private readonly random: Random,
  ) {}

  async step(): Promise<void> {
    const { random } = this;
    const recent = this.pulls.at(-1 - Math.floor(random() ** 2 * 30));
    const chance = recent?.state === 'open' && recent.baseRef === 'main' ? random() : 1;
    if (chance < 0.25) await this.#push(recent!);
    else if (chance < 0.3) await this.#moveBase(recent!.repository);
    else if (chance < 0.32 && !this.#tooLarge.has(recent!)) this.#openTwin(recent!);
    else if (chance < 0.45) this.#dismiss(this.pulls.at(-30 - Math.floor(random() * 30)));
    else await this.#open(this.repositories[this.pulls.length % this.repositories.length]!);
  }

  /** Whether the newest run on its head has the worst verdict among the open pull requests there. */
  hasVerdict(pull: Pull): boolean {
    const sharing = pull.repository.pulls.filter(({ state, headSha }) => state === 'open' && headSha === pull.headSha);
    const faulted = sharing.filter((each) => this.#faultsOf(each).length);
    const conclusion = faulted.some(({ baseRef }) => baseRef === 'main')
      ? 'failure'
      : faulted.length
        ? 'neutral'
        : 'success';
    return pull.checkRun?.conclusion === conclusion && /^(\d|No new|No open)/.test(pull.checkRun.title!);
  }

  hasComments(pull: Pull): boolean {
    const isCounted = (path: string) => !(path === SESSION && this.#isDismissed(pull));
    const posted = openComments(pull).map(({ path }) => path);
    const wanted = this.#faultsOf(pull).filter((path) => !(path === JOURNAL && this.#tooLarge.has(pull)));
    return `${posted.filter(isCounted).sort()}` === `${wanted.sort()}`;
  }

  doubles(pull: Pull): number {
    const paths = openComments(pull).map(({ path }) => path);
    return paths.length - new Set(paths).size;
  }

  #isDismissed({ comments }: Pull): boolean {
    return comments.some((reply) => comments.some(({ id }) => id === reply.in_reply_to_id));
  }

  #faultsOf(pull: Pull): string[] {
    const isHarmless = pull.baseRef === 'main' && this.#withoutGateway.has(pull.repository);
    return this.#broken
      .get(pull.headSha)!
      .filter((path) => !(path === JOURNAL && isHarmless) && !(path === SESSION && this.#isDismissed(pull)));
  }

  #files(isTooLarge: boolean) {
    const broken = isTooLarge ? HEADERS : HEADERS.filter(() => this.random() < 0.5);
    const files = Object.assign({}, ...HEADERS.map((path) => (broken.includes(path) ? faulty(path) : mended(path))));
    if (isTooLarge) files[JOURNAL] += '\n'.repeat(20_001);
    this.counts.commits++;
    return { broken, files };
  }

  async #open(repository: Repository): Promise<void> {
    const isTooLarge = this.random() < 0.02;
    const { broken, files } = this.#files(isTooLarge);
    // From the first commit, so that its twin on `release` brings nothing else.
    const pull = await repository.openPull(files, { base: 'release' });
    pull.baseRef = 'main';
    if (this.random() < 0.05) pull.slowDiff = 'refused';
    if (isTooLarge) this.counts.tooLarge = this.#tooLarge.add(pull).size;
    this.#broken.set(pull.headSha, broken);
    this.pulls.push(pull);
    this.#deliver(pullEvent(pull, 'opened'));

    // One that GitHub shows wrongly stays open, for the final count.
    for (const old of repository.pulls.filter(({ state }) => state === 'open').slice(0, -OPEN_A_REPOSITORY)) {
      if (!this.hasVerdict(old) || !this.hasComments(old) || this.doubles(old) || this.faults.lateWrites) continue;
      old.close();
      this.#deliver(pullEvent(old, 'closed'));
    }
  }

  async #push(pull: Pull): Promise<void> {
    const { broken, files } = this.#files(this.#tooLarge.has(pull));
    const view = pull.toJSON();
    await pull.push(files, this.random() < 0.3 ? pull.baseSha : pull.headSha);
    if (this.random() < 0.1) {
      pull.updatedAt = view.updated_at;
      this.faults.lag(pull, view);
    }
    this.#broken.set(pull.headSha, broken);
    this.#deliver(pullEvent(pull, 'synchronize'));
  }

  async #moveBase(repository: Repository): Promise<void> {
    const wasGone = this.#withoutGateway.delete(repository);
    if (!wasGone) this.#withoutGateway.add(repository);
    this.counts.basePushes++;
    this.#deliver(await pushEvent(repository, gateway(wasGone)));
  }

  #openTwin(of: Pull): void {
    const twin = of.repository.openTwin(of, 'release');
    this.counts.twins++;
    this.pulls.push(twin);
    this.#deliver(pullEvent(twin, 'opened'));
  }

  #dismiss(pull: Pull | undefined): void {
    const comment = pull?.state === 'open' && openComments(pull).find(({ path }) => path === SESSION);
    if (!comment || this.#isDismissed(pull)) return;
    pull.repository.roles.set(WRITER.login, 'write');
    this.counts.dismissals++;
    this.#deliver(replyEvent(pull, 'created', pull.reply(comment, WRITER, '/heirlint dismiss: meant')));
  }

  #deliver(event: Event): void {
    const { random } = this;
    const guid = crypto.randomUUID();
    if (event.name !== 'push') this.guids.add(guid);
    const delays = [random() < LATE_SHARE ? random() : 0, ...(random() < DUPLICATE_SHARE ? [random()] : [])];
    for (const delay of delays) {
      this.underWay++;
      void sleep(delay * LATEST_MS)
        .then(() => this.github.deliver(event, guid))
        .then(() => this.underWay--);
    }
  }
}
