import { spawn } from 'node:child_process';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { devNull } from 'node:os';
import { gunzipSync } from 'node:zlib';

const ENV = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: '1' };

/** Text by path; null deletes the file, and `pin` makes it a submodule at that commit. */
export type Files = Record<string, string | Buffer | { pin: string } | null>;

export function git(gitDir: string, args: string[], input: string | Buffer = '', env = {}): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const child = spawn('git', ['--git-dir', gitDir, ...args], { env: { ...ENV, ...env } });
    const output: Buffer[] = [];
    let errors = '';
    child.stdout.on('data', (chunk) => output.push(chunk));
    child.stderr.on('data', (chunk) => (errors += chunk));
    child.stdin.on('error', () => {}).end(input);
    child.on('error', reject);
    child.on('close', (code) =>
      code === 0 ? resolve(Buffer.concat(output)) : reject(new Error(`git ${args[0]}: ${errors}`)),
    );
  });
}

export const gitText = async (gitDir: string, ...args: string[]) => (await git(gitDir, args)).toString().trim();

let commits = 0;

export async function commit(gitDir: string, ref: string, parent: string | undefined, files: Files): Promise<string> {
  const data = (content: string | Buffer) => [`data ${Buffer.byteLength(content)}\n`, content, '\n'];
  const script = [
    `commit ${ref}\nmark :1\ncommitter Stand-in <stand-in@example.invalid> ${1_700_000_000 + ++commits} +0000\n`,
    ...data(`Commit ${commits}`),
    parent ? `from ${parent}\n` : '',
    ...Object.entries(files).flatMap(([path, content]) => {
      const name = JSON.stringify(path);
      if (content === null) return [`D ${name}\n`];
      if (typeof content === 'object' && 'pin' in content) return [`M 160000 ${content.pin} ${name}\n`];
      return [`M 644 inline ${name}\n`, ...data(content)];
    }),
    '\nget-mark :1\n',
  ];
  const input = Buffer.concat(script.map((part) => Buffer.from(part)));
  return (await git(gitDir, ['fast-import', '--quiet', '--force'], input)).toString().trim();
}

export interface ChangedFile {
  filename: string;
  previous_filename?: string;
  status: string;
}

export async function changedFiles(gitDir: string, from: string, to: string): Promise<ChangedFile[]> {
  const fields = (await git(gitDir, ['diff', '--name-status', '-z', '-M', from, to])).toString().split('\0');
  const files: ChangedFile[] = [];
  for (let index = 0; fields[index];) {
    const letter = fields[index++]![0];
    const status = { A: 'added', D: 'removed', R: 'renamed' }[letter!] ?? 'modified';
    files.push({ ...(letter === 'R' && { previous_filename: fields[index++] }), filename: fields[index++]!, status });
  }
  return files;
}

/** The first and last line of each hunk, with three lines of context, as the "Files changed" tab shows them. */
export async function hunks(gitDir: string, from: string, to: string, file: ChangedFile) {
  const paths = [file.filename, file.previous_filename ?? file.filename];
  const diff = await gitText(gitDir, '--literal-pathspecs', 'diff', '-M', '-U3', from, to, '--', ...paths);
  const range = (start?: string, count = '1') => ({ first: Number(start), last: Number(start) + Number(count) - 1 });
  return [...diff.matchAll(/^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/gm)].map((match) => ({
    LEFT: range(match[1], match[2]),
    RIGHT: range(match[3], match[4]),
  }));
}

export interface GitServer {
  /** Whether it can leave blobs out, as GitHub can. */
  hasFilters: boolean;
  /** Whether it refuses a request, given the ids that are asked for. */
  refuses?: (wanted: string[]) => boolean;
  /** The size of each pack that it has sent. */
  packs: number[];
}

const servers = new Map<string, GitServer>();

/** How a repository is served, which a test may change. */
export function serverOf(gitDir: string): GitServer {
  if (!servers.has(gitDir)) servers.set(gitDir, { hasFilters: true, packs: [] });
  return servers.get(gitDir)!;
}

/** The reading half of git's smart HTTP protocol. */
export async function serveUploadPack(
  gitDir: string,
  request: IncomingMessage,
  body: Buffer,
  response: ServerResponse,
) {
  const env = { GIT_PROTOCOL: String(request.headers['git-protocol'] ?? '') };
  const server = serverOf(gitDir);
  const settings = ['-c', 'uploadpack.allowAnySHA1InWant=true', '-c', `uploadpack.allowFilter=${server.hasFilters}`];
  const command = [...settings, 'upload-pack', '--stateless-rpc'];
  if (request.method === 'GET') {
    const refs = await git(gitDir, [...command, '--advertise-refs', gitDir], '', env);
    response.writeHead(200, { 'content-type': 'application/x-git-upload-pack-advertisement' });
    response.end(Buffer.concat([Buffer.from('001e# service=git-upload-pack\n0000'), refs]));
    return;
  }
  const input = request.headers['content-encoding'] === 'gzip' ? gunzipSync(body) : body;
  const wanted = [...input.toString().matchAll(/want (\w+)/g)].map((match) => match[1]!);
  const refusal = '0020ERR upload-pack: not our ref';
  const pack = server.refuses?.(wanted)
    ? refusal
    : await git(gitDir, [...command, gitDir], input, env).catch(() => refusal);
  if (pack.includes('PACK')) server.packs.push(pack.length);
  response.writeHead(200, { 'content-type': 'application/x-git-upload-pack-result' }).end(pack);
}
