import type { Logger } from 'pino';
import { Probot, ProbotOctokit } from 'probot';
import { GitHub, plainOctokit } from '../github/client.js';
import { notThereYet, statusOf } from '../github/errors.js';
import type { Credentials, Settings } from './settings.js';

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
  private login: string | undefined;

  constructor(
    private readonly probot: Probot,
    private readonly settings: Settings,
  ) {
    this.app = this.client(() => this.token({ type: 'app' }));
  }

  installation(installationId: number): GitHub {
    const client =
      this.installations.get(installationId) ??
      this.client((refresh) =>
        this.token({ type: 'installation', installationId, refresh }).catch(async (error: unknown) => {
          const isRevoked = statusOf(error) === 404 || (statusOf(error) === 403 && /suspended/i.test(String(error)));
          if (!isRevoked) throw error;
          // A wrong APP_ID looks the same, and must not cost the jobs.
          await this.app.api.apps.getAuthenticated().catch(notThereYet('the App; check APP_ID'));
          throw new AccessRevoked(`installation ${installationId} is removed or suspended`);
        }),
      );
    this.installations.set(installationId, client);
    return client;
  }

  /** The author of the App's comments. */
  async botLogin(): Promise<string> {
    return (this.login ??= `${(await this.app.api.apps.getAuthenticated()).data?.slug}[bot]`);
  }

  private client(token: (refresh: boolean) => Promise<string>): GitHub {
    return new GitHub({ baseUrl: this.settings.apiUrl, retryMs: this.settings.limits.retryMs, token });
  }

  private async token(request: object): Promise<string> {
    const octokit = await this.probot.auth();
    return ((await octokit.auth(request)) as { token: string }).token;
  }
}
