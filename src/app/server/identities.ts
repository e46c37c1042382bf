import type { Logger } from 'pino';
import { Probot, ProbotOctokit } from 'probot';
import { GitHub, plainOctokit } from '../github/client.js';
import { allowStatus, notThereYet, statusOf } from '../github/errors.js';
import type { Author } from '../github/threads.js';
import type { Credentials, Settings } from './settings.js';

/** A new installation token may be refused for a few seconds. */
const TOKEN_SETTLES_MS = 10_000;

/** The App was uninstalled or suspended. */
export class AccessRevoked extends Error {}

export function createProbot(settings: Settings, credentials: Credentials, log: Logger): Probot {
  const { apiUrl: baseUrl, webhookSecret: secret, webhookPath } = settings;
  const Octokit = ProbotOctokit.defaults((options: { auth?: object }) => ({
    ...options,
    // Left to itself, Probot asks the public API for installation tokens, whatever its base URL.
    auth: { ...options.auth, request: plainOctokit(baseUrl).request },
    // Its retries would repeat writes. The policy is in github/client.ts.
    retry: { enabled: false },
    throttle: { enabled: false },
  }));
  return new Probot({ ...credentials, secret, webhookPath, baseUrl, log, Octokit });
}

/** A client for the App itself and one for each installation, whose rate limits are separate. */
export class Identities {
  readonly app: GitHub;
  private readonly installations = new Map<number, GitHub>();
  private botId: number | undefined;

  constructor(
    private readonly probot: Probot,
    private readonly settings: Settings,
  ) {
    this.app = this.client(() => this.token({ type: 'app' }));
  }

  installation(installationId: number): GitHub {
    const client =
      this.installations.get(installationId) ??
      this.client(
        (refresh) =>
          this.token({ type: 'installation', installationId, refresh }).catch(async (error: unknown) => {
            const isRevoked = statusOf(error) === 404 || (statusOf(error) === 403 && /suspended/i.test(String(error)));
            if (!isRevoked) throw error;
            // A wrong APP_ID looks the same, and must not cost the jobs.
            await this.app.api.apps.getAuthenticated().catch(notThereYet('the App; check APP_ID'));
            throw new AccessRevoked(`installation ${installationId} is removed or suspended`);
          }),
        TOKEN_SETTLES_MS,
      );
    this.installations.set(installationId, client);
    return client;
  }

  /** Knows the App's comments by the id of its bot user, which is not the App's id, and which a rename keeps. */
  async ownAuthor(installationId: number): Promise<(author: Author) => boolean> {
    if (this.botId === undefined) {
      const username = `${(await this.app.api.apps.getAuthenticated()).data?.slug}[bot]`;
      const { api } = this.installation(installationId);
      const bot = await api.users.getByUsername({ username }).catch(allowStatus(403, 404));
      // Some enterprises show an installation no users. The name is then asked for each time.
      if (!bot) return ({ login }) => login === username;
      this.botId = Number(bot.data.id);
    }
    return ({ id }) => id === this.botId;
  }

  /** An App that was registered from an earlier manifest gets no event for a reply. */
  async hearsReplies(installation_id: number): Promise<boolean> {
    const { apps } = this.app.api;
    const installation = await apps.getInstallation({ installation_id }).catch(allowStatus(403, 404));
    const events = installation?.data.events ?? (await apps.getAuthenticated()).data?.events;
    return !!events?.includes('pull_request_review_comment');
  }

  private client(token: (refresh: boolean) => Promise<string>, settlesMs?: number): GitHub {
    return new GitHub({ baseUrl: this.settings.apiUrl, retryMs: this.settings.limits.retryMs, token, settlesMs });
  }

  private async token(request: object): Promise<string> {
    const octokit = await this.probot.auth();
    return ((await octokit.auth(request)) as { token: string }).token;
  }
}
