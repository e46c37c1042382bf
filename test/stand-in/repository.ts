import { commit, type Files, git } from './git.js';

/** Comments share their author's object, so a rename shows in all of them. */
export interface User {
  id: number;
  login: string;
  type: 'Bot' | 'User';
}

export type Side = 'LEFT' | 'RIGHT';

export interface Comment {
  id: number;
  user: User;
  body: string;
  path: string;
  line: number;
  side: Side;
  start_line?: number;
  start_side?: Side;
  commit_id: string;
  original_commit_id?: string;
  original_line?: number;
  in_reply_to_id?: number;
}

export interface Annotation {
  path: string;
  start_line: number;
  end_line: number;
  annotation_level: string;
  title?: string;
  message: string;
}

export interface CheckRun {
  id: number;
  name: string;
  head_sha: string;
  external_id: string;
  details_url?: string;
  status: string;
  conclusion: string | null;
  app: { id: number };
  title?: string;
  summary?: string;
  annotations: Annotation[];
  /** Every status that it has had. */
  history: string[];
}

let clock = Date.parse('2026-01-01T00:00:00Z');
const tick = () => new Date((clock += 1000)).toISOString();

let lastId = 1000;
export const nextId = () => ++lastId;

export const person = (login: string): User => ({ id: nextId(), login, type: 'User' });

export class Pull {
  state: 'open' | 'closed' = 'open';
  headSha = '';
  updatedAt = tick();
  /** The head before the last push. */
  before: string | undefined;
  /** Its file list then answers 422, or is cut off, and `changed_files` is 0. */
  slowDiff: 'refused' | 'cut-off' | undefined;
  readonly reviews: { id: number; user: User; body: string; commit_id: string }[] = [];
  readonly comments: Comment[] = [];

  constructor(
    readonly repository: Repository,
    readonly number: number,
    public baseRef: string,
    /** As on GitHub, it stays where it was when the base branch moves on. */
    readonly baseSha: string,
    public draft: boolean,
    readonly fork: boolean,
  ) {}

  /** With `onto`, a force-push. The commit is on no branch of this repository, just as a fork's is not. */
  async push(files: Files, onto = this.headSha): Promise<string> {
    return this.moveTo(await this.repository.write(`refs/pull/${this.number}/head`, onto, files));
  }

  moveTo(headSha: string): string {
    [this.before, this.headSha, this.updatedAt] = [this.headSha || undefined, headSha, tick()];
    return headSha;
  }

  close(): void {
    [this.state, this.updatedAt] = ['closed', tick()];
  }

  reply(parent: Comment, user: User, body: string): Comment {
    const reply = { ...parent, id: nextId(), user, body, in_reply_to_id: parent.id };
    this.comments.push(reply);
    return reply;
  }

  deleteComment(comment: Comment): void {
    this.comments.splice(this.comments.indexOf(comment), 1);
  }

  /** The newest on the current head, which is the one that GitHub shows. */
  get checkRun(): CheckRun | undefined {
    return this.repository.checkRuns.findLast((run) => run.head_sha === this.headSha);
  }

  toJSON() {
    const repo = this.repository.toJSON();
    const fork = { ...repo, id: repo.id + 1_000_000, clone_url: repo.clone_url.replace(repo.full_name, 'fork/gone') };
    return {
      number: this.number,
      state: this.state,
      draft: this.draft,
      updated_at: this.updatedAt,
      head: { sha: this.headSha, ref: `topic-${this.number}`, repo: this.fork ? fork : repo },
      base: { sha: this.baseSha, ref: this.baseRef, repo },
    };
  }
}

export class Repository {
  readonly pulls: Pull[] = [];
  readonly checkRuns: CheckRun[] = [];
  readonly branches = new Map<string, string>();
  /** By login. Everybody else may read. */
  readonly roles = new Map<string, 'triage' | 'write' | 'maintain' | 'admin'>();
  /** Commits that the contents API has not heard of yet, with the number of reads for which that lasts. */
  readonly unreplicated = new Map<string, number>();
  /** No commit here is a merge. */
  readonly parents = new Map<string, string | undefined>();
  isPrivate = true;

  constructor(
    readonly id: number,
    readonly fullName: string,
    /** Undefined once the App has no access. */
    public installationId: number | undefined,
    readonly gitDir: string,
    readonly serverUrl: string,
  ) {}

  async init(files: Files): Promise<this> {
    await git(this.gitDir, ['init', '--quiet', '--bare', '--template=', '--initial-branch=main']);
    await this.commit(files);
    return this;
  }

  /** A new branch starts from main. */
  async commit(files: Files, branch = 'main'): Promise<string> {
    const parent = this.branches.get(branch) ?? this.branches.get('main');
    const sha = await this.write(`refs/heads/${branch}`, parent, files);
    this.branches.set(branch, sha);
    return sha;
  }

  async openPull(files: Files, { base = 'main', draft = false, fork = false } = {}): Promise<Pull> {
    const pull = new Pull(this, this.pulls.length + 1, base, this.branches.get(base)!, draft, fork);
    this.pulls.push(pull);
    await pull.push(files, pull.baseSha);
    return pull;
  }

  /** A second pull request with the same head commit. */
  openTwin(of: Pull, base: string): Pull {
    const pull = new Pull(this, this.pulls.length + 1, base, this.branches.get(base)!, false, of.fork);
    this.pulls.push(pull);
    pull.moveTo(of.headSha);
    return pull;
  }

  async write(ref: string, parent: string | undefined, files: Files): Promise<string> {
    const sha = await commit(this.gitDir, ref, parent, files);
    this.parents.set(sha, parent);
    return sha;
  }

  /** The commit and all before it, the newest first. */
  ancestry(sha: string | undefined): string[] {
    return sha && this.parents.has(sha) ? [sha, ...this.ancestry(this.parents.get(sha))] : [];
  }

  toJSON() {
    const [owner, name] = this.fullName.split('/');
    return {
      id: this.id,
      name,
      full_name: this.fullName,
      owner: { login: owner },
      private: this.isPrivate,
      visibility: this.isPrivate ? 'private' : 'public',
      default_branch: 'main',
      html_url: `${this.serverUrl}/${this.fullName}`,
      clone_url: `${this.serverUrl}/${this.fullName}.git`,
    };
  }
}
