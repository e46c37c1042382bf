import { generateKeyPairSync, randomBytes, verify } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { parse } from 'yaml';
import { packageFile } from '../../src/support/package-files.js';
import { CHECK_ROUTES } from './check-routes.js';
import { type Files, serveUploadPack } from './git.js';
import { PULL_ROUTES } from './pull-routes.js';
import { found, ok, page, Refusal, type Reply } from './reply.js';
import { REPOSITORY_ROUTES } from './repository-routes.js';
import { Repository, type User } from './repository.js';
import { permissionFor } from './route.js';
import { type Delivery, type Event, Webhooks } from './webhooks.js';

export const GIT_FETCH = 'git fetch';
const API_PREFIX = '/api/v3';
const ROUTES = { ...CHECK_ROUTES, ...PULL_ROUTES, ...REPOSITORY_ROUTES };
const APP_ID = 4242;
const ACTIONS: Actor = { appId: 15368, user: { id: 41898282, login: 'github-actions[bot]', type: 'Bot' } };
const MANIFEST = parse(readFileSync(packageFile('app.yml'), 'utf8'));

export interface Request {
  /** As GitHub's OpenAPI description names it, or GIT_FETCH. */
  route: string;
  url: URL;
  params: Record<string, string>;
  body: unknown;
  status?: number;
}

/** Stands between a request and its effect: it may delay it, answer in its place, or spoil the answer afterwards. */
export type Interceptor = (request: Request, proceed: () => Promise<Reply>) => Reply | Promise<Reply>;

interface Actor {
  appId: number;
  user: User;
}

interface Grant extends Actor {
  installationId: number;
  /** Until then it has not replicated, and is refused. */
  validFrom?: number;
  permissions: Record<string, string>;
}

/** A GitHub Enterprise Server on loopback, as far as heirlint uses one. It grants only what app.yml asks for. */
export class StandIn {
  readonly webhooks = new Webhooks();
  readonly repositories: Repository[] = [];
  readonly requests: Request[] = [];
  readonly tokens = new Map<string, Grant>();
  /** A rename of the App changes its login. Its id is not the App's. */
  readonly bot: User = { id: 9_004_242, login: 'heirlint-stand-in[bot]', type: 'Bot' };
  /** What the App's installations are subscribed to. */
  events: string[] = MANIFEST.default_events;
  /** How long a new installation token is refused. */
  tokenLagMs = 0;
  intercept: Interceptor | undefined;
  url = '';
  readonly #keys = generateKeyPairSync('rsa', { modulusLength: 2048 });
  readonly #server = createServer((request, response) => void this.#serve(request, response));

  private constructor(readonly folder: string) {}

  static async start(folder: string): Promise<StandIn> {
    const github = new StandIn(folder);
    await once(github.#server.listen(0, '127.0.0.1'), 'listening');
    github.url = `http://127.0.0.1:${(github.#server.address() as AddressInfo).port}`;
    return github;
  }

  stop(): void {
    this.#server.close().closeAllConnections();
  }

  get apiUrl(): string {
    return this.url + API_PREFIX;
  }

  /** The environment of an App that is registered here. */
  get appEnv() {
    return {
      APP_ID: String(APP_ID),
      PRIVATE_KEY: this.#keys.privateKey.export({ type: 'pkcs1', format: 'pem' }).toString(),
      WEBHOOK_SECRET: this.webhooks.secret,
      GHE_HOST: new URL(this.url).host,
      GHE_PROTOCOL: 'http',
    };
  }

  createRepository(fullName: string, files: Files, installationId = 1, { isPrivate = true } = {}): Promise<Repository> {
    const id = 100 + this.repositories.length;
    const repository = new Repository(id, fullName, installationId, join(this.folder, `${id}.git`), this.url);
    repository.isPrivate = isPrivate;
    this.repositories.push(repository);
    return repository.init(files);
  }

  /** An App gets installation events unasked, and the others only where its manifest subscribes to them. */
  deliver(event: Event, guid?: string): Promise<Delivery> {
    if (!event.name.startsWith('installation') && !this.events.includes(event.name)) {
      throw new Error(`The App does not subscribe to ${event.name}`);
    }
    return this.webhooks.deliver(event, guid);
  }

  actionsToken(repository: Repository, permissions: Record<string, string>): string {
    return this.#grant({
      installationId: repository.installationId!,
      ...ACTIONS,
      permissions: { metadata: 'read', ...permissions },
    });
  }

  get #app() {
    return { id: APP_ID, slug: this.bot.login.replace('[bot]', ''), events: this.events };
  }

  #grant(grant: Grant): string {
    const token = `ghs_${randomBytes(24).toString('hex')}`;
    this.tokens.set(token, grant);
    return token;
  }

  readonly #appRoutes: Record<string, (request: Request) => Reply> = {
    'GET /app': () => ok(this.#app),

    'GET /app/installations/{installation_id}': ({ params }) =>
      ok({ id: Number(params.installation_id), app_id: APP_ID, events: this.events }),

    'POST /app/installations/{installation_id}/access_tokens': ({ params }) => {
      const installationId = Number(params.installation_id);
      found(this.repositories.find((repository) => repository.installationId === installationId));
      const token = this.#grant({
        installationId,
        appId: APP_ID,
        user: this.bot,
        permissions: MANIFEST.default_permissions,
        validFrom: Date.now() + this.tokenLagMs,
      });
      return { status: 201, body: { token, expires_at: new Date(Date.now() + 3_600_000).toISOString() } };
    },

    'GET /app/hook/deliveries': ({ url }) => {
      const before = Number(url.searchParams.get('cursor') ?? Infinity);
      const older = this.webhooks.deliveries.filter(({ id }) => id < before).reverse();
      const listed = older.slice(0, Number(url.searchParams.get('per_page') ?? 30));
      const next = new URL(url);
      next.searchParams.set('cursor', String(listed.at(-1)?.id));
      const body = listed.map(({ id, guid, event, deliveredAt, redelivery, status }) => {
        const outcome = { delivered_at: deliveredAt, redelivery, status_code: status };
        return { id, guid, event: event.name, action: event.payload.action ?? null, ...outcome };
      });
      return {
        status: 200,
        body,
        headers: listed.length < older.length ? { link: `<${next}>; rel="next"` } : undefined,
      };
    },

    'POST /app/hook/deliveries/{delivery_id}/attempts': ({ params }) => {
      const { event, guid } = found(this.webhooks.deliveries[Number(params.delivery_id) - 1]);
      void this.deliver(event, guid);
      return { status: 202, body: {} };
    },
  };

  readonly #routes = [
    ...Object.keys({ ...this.#appRoutes, ...ROUTES }),
    'GET /users/{username}',
    'GET /installation/repositories',
    'POST /app-manifests/{code}/conversions',
  ].map((route) => {
    const pattern = route.replace(
      /\{(\w+)\}/g,
      (_, name) => `(?<${name}>${/^(path|ref)$/.test(name) ? '.+' : '[^/]+'})`,
    );
    return { route, pattern: new RegExp(`^${pattern.replace(' ', ` ${API_PREFIX}`)}$`) };
  });

  async #serve(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const bytes = await buffer(incoming).catch(() => undefined);
    if (!bytes) return;
    const request = this.#read(incoming, bytes);
    this.requests.push(request);
    const proceed = () =>
      this.#answer(request, incoming.headers.authorization ?? '').catch((error): Reply => {
        if (error instanceof Refusal)
          return { status: error.status, body: { message: error.message, errors: error.errors } };
        throw error;
      });
    const { status, body, headers } = await (this.intercept?.(request, proceed) ?? proceed());
    request.status = status;
    if (body instanceof Repository) return serveUploadPack(body.gitDir, incoming, bytes, response);
    if (status === 204) return void response.writeHead(status).end();
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body ?? {}));
  }

  #read(incoming: IncomingMessage, bytes: Buffer): Request {
    const url = new URL(incoming.url!, this.url);
    const git = /^\/(?<owner>[^/]+)\/(?<repo>[^/]+)\.git\/(info\/refs|git-upload-pack)$/.exec(url.pathname);
    if (git) return { route: GIT_FETCH, url, params: git.groups!, body: undefined };
    const line = `${incoming.method} ${url.pathname}`;
    const match = this.#routes.find(({ pattern }) => pattern.test(line));
    const encoded = Object.entries(match?.pattern.exec(line)?.groups ?? {});
    const params = Object.fromEntries(encoded.map(([name, value]) => [name, decodeURIComponent(value)]));
    return { route: match?.route ?? line, url, params, body: bytes.length ? JSON.parse(bytes.toString()) : undefined };
  }

  async #answer(request: Request, authorization: string): Promise<Reply> {
    const { route, params, url } = request;
    const credential = authorization.split(' ')[1] ?? '';
    if (route.startsWith('POST /app-manifests/')) {
      const { PRIVATE_KEY: pem, WEBHOOK_SECRET: webhook_secret } = this.appEnv;
      const client = {
        client_id: 'client',
        client_secret: 'unused',
        html_url: `${this.url}/github-apps/${this.#app.slug}`,
      };
      return { status: 201, body: { ...this.#app, ...client, pem, webhook_secret } };
    }
    if (route in this.#appRoutes) {
      const [header, claims, signature = ''] = credential.split('.');
      if (
        !verify('sha256', Buffer.from(`${header}.${claims}`), this.#keys.publicKey, Buffer.from(signature, 'base64url'))
      )
        throw new Refusal(401, 'A JSON web token could not be decoded');
      if (Number(JSON.parse(Buffer.from(claims!, 'base64url').toString()).iss) !== APP_ID)
        throw new Refusal(404, 'Not Found');
      return this.#appRoutes[route]!(request);
    }

    const password = /^x-access-token:(.*)$/.exec(Buffer.from(credential, 'base64').toString())?.[1] ?? '';
    const grant = this.tokens.get(route === GIT_FETCH ? password : credential);
    if (!grant || Date.now() < (grant.validFrom ?? 0)) throw new Refusal(401, 'Bad credentials');
    if (route === 'GET /users/{username}') {
      return ok(found([this.bot, ACTIONS.user].find(({ login }) => login === params.username)));
    }
    const visible = this.repositories.filter(({ installationId }) => installationId === grant.installationId);
    if (route === 'GET /installation/repositories') {
      return page(url, visible, (repositories) => ({ total_count: visible.length, repositories }));
    }

    const name = `${params.owner}/${params.repo}`.toLowerCase();
    const repository = found(
      this.repositories.find(
        (each) => each.fullName.toLowerCase() === name && (visible.includes(each) || !each.isPrivate),
      ),
    );
    const access = visible.includes(repository) ? grant.permissions[permissionFor(route)] : 'read';
    if (!access || (access === 'read' && /^(POST|PATCH|DELETE)/.test(route))) {
      throw new Refusal(403, 'Resource not accessible by integration');
    }
    if (route === GIT_FETCH) return { status: 200, body: repository };
    return found(ROUTES[route])({ ...request, repository, user: grant.user, appId: grant.appId });
  }
}
