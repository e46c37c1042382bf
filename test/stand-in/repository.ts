import { commit, type Files, git, gitText } from './git.js';

export interface User {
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

export class Pull {
  state: 'open' | 'closed' = 'open';
  headSha = '';
  updatedAt = tick();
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
    this.headSha = await commit(this.repository.gitDir, `refs/pull/${this.number}/head`, onto, files);
    this.updatedAt = tick();
    return this.headSha;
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
    const sha = await commit(this.gitDir, `refs/heads/${branch}`, parent, files);
    this.branches.set(branch, sha);
    return sha;
  }

  async openPull(files: Files, { base = 'main', draft = false, fork = false } = {}): Promise<Pull> {
    const pull = new Pull(this, this.pulls.length + 1, base, this.branches.get(base)!, draft, fork);
    this.pulls.push(pull);
    await pull.push(files, pull.baseSha);
    return pull;
  }

  mergeBase(one: string, other: string): Promise<string> {
    return gitText(this.gitDir, 'merge-base', one, other);
  }

  toJSON() {
    const [owner, name] = this.fullName.split('/');
    return {
      id: this.id,
      name,
      full_name: this.fullName,
      owner: { login: owner },
      default_branch: 'main',
      html_url: `${this.serverUrl}/${this.fullName}`,
      clone_url: `${this.serverUrl}/${this.fullName}.git`,
    };
  }
}
