import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { Logger } from 'pino';

export type Route = (request: IncomingMessage, response: ServerResponse) => Promise<unknown>;

/** By method and path, as in `GET /ping`. */
export type Routes = Record<string, Route>;

export async function reply(
  response: ServerResponse,
  status: number,
  text: string,
  type = 'text/plain',
): Promise<void> {
  response.writeHead(status, { 'content-type': type }).end(text);
}

export async function listen(routes: Routes, address: { host: string; port: number }, log: Logger): Promise<Server> {
  const server = createServer((request, response) => {
    const path = request.url?.split('?')[0]?.replace(/(.)\/$/, '$1');
    const route = routes[`${request.method === 'HEAD' ? 'GET' : request.method} ${path}`];
    (route ? route(request, response) : reply(response, 404, 'Not found\n')).catch((err: unknown) => {
      log.warn({ err }, 'A request failed');
      if (!response.headersSent) response.writeHead(500);
      response.end();
    });
  });
  await once(server.listen(address), 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new Error(`cannot listen on ${address.host}:${address.port} (${error.code}); set HOST or PORT`);
  });
  return server;
}

/** Lets the requests under way finish. */
export async function stopListening(server: Server): Promise<void> {
  const closeIdle = setInterval(() => server.closeIdleConnections(), 50);
  await once(server.close(), 'close');
  clearInterval(closeIdle);
}
