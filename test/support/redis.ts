import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { until } from './until.js';

export const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

/** For `describe.skipIf`: a skipped suite says why. */
export function lacksRedis(suite: string): boolean {
  if (!hasRedis) process.stderr.write(`Skipped ${suite}: redis-server is not installed.\n`);
  return !hasRedis;
}

export async function freePort(): Promise<number> {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A real Redis on loopback. It is empty, unless it is given a folder in which to keep every write. */
export async function startRedis(wantedPort?: number, folder?: string) {
  const port = wantedPort ?? (await freePort());
  const durable = folder ? ['--dir', folder, '--appendonly', 'yes', '--appendfsync', 'always'] : [];
  const server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', String(port), '--save', '', ...durable]);
  const exited = once(server, 'exit');
  let output = '';
  server.stdout.on('data', (chunk) => (output += chunk));
  await until('Redis to start', () => {
    if (server.exitCode !== null) throw new Error(`Redis did not start:\n${output}`);
    return output.includes('Ready to accept connections');
  });
  return {
    port,
    url: `redis://127.0.0.1:${port}`,
    async stop() {
      server.kill('SIGKILL');
      await exited;
    },
  };
}
