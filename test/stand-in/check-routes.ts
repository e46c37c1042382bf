import { demand, found, ok, page, Refusal } from './reply.js';
import { type Annotation, type CheckRun, nextId } from './repository.js';
import { BODY_LIMIT, type Call, type Routes } from './route.js';

const runOf = ({ repository, params }: Call) =>
  found(repository.checkRuns.find((run) => run.id === Number(params.check_run_id)));

function updateRun(run: CheckRun, { status, conclusion, output, external_id, details_url }: Call['body']) {
  demand(status !== 'completed' || conclusion, 'A completed check run needs a conclusion');
  if (output) {
    const annotations: Annotation[] = output.annotations ?? [];
    demand(output.title && typeof output.summary === 'string', 'The output needs a title and a summary');
    demand(Buffer.byteLength(output.summary) < BODY_LIMIT, 'Only 65535 characters are allowed');
    demand(annotations.length <= 50, 'No more than 50 annotations a request');
    for (const { start_line: start, end_line: end, title = '', message } of annotations) {
      const fits = title.length <= 255 && Buffer.byteLength(message) <= BODY_LIMIT;
      demand(start >= 1 && end >= start && message && fits, 'Invalid annotation');
    }
    Object.assign(run, { title: output.title, summary: output.summary });
    run.annotations.push(...annotations);
  }
  run.external_id = external_id ?? run.external_id;
  run.details_url = details_url ?? run.details_url;
  run.conclusion = conclusion ?? run.conclusion;
  run.status = conclusion ? 'completed' : (status ?? run.status);
  if (run.history.at(-1) !== run.status) run.history.push(run.status);
}

function runView({ id, name, head_sha, external_id, status, conclusion, app, title, summary, annotations }: CheckRun) {
  const output = { title, summary, annotations_count: annotations.length };
  return { id, name, head_sha, external_id, status, conclusion, app, output };
}

export const CHECK_ROUTES: Routes = {
  'GET /repos/{owner}/{repo}/commits/{ref}/check-runs': ({ repository, params, url }) => {
    const wanted = (name: string, value: unknown) => [null, String(value)].includes(url.searchParams.get(name));
    const runs = repository.checkRuns
      .filter((run) => run.head_sha === params.ref && wanted('check_name', run.name) && wanted('app_id', run.app.id))
      .reverse()
      .slice(0, url.searchParams.get('filter') === 'all' ? undefined : 1);
    return page(url, runs.map(runView), (check_runs) => ({ total_count: runs.length, check_runs }));
  },

  'POST /repos/{owner}/{repo}/check-runs': ({ repository, body, appId }) => {
    const { name, head_sha, external_id = '' } = body;
    demand(name && head_sha, 'A check run needs a name and a commit');
    const identity = { id: nextId(), name, head_sha, external_id, app: { id: appId } };
    const run: CheckRun = { ...identity, status: 'queued', conclusion: null, annotations: [], history: [] };
    updateRun(run, body);
    repository.checkRuns.push(run);
    return ok(runView(run), 201);
  },

  'GET /repos/{owner}/{repo}/check-runs/{check_run_id}': (call) => ok(runView(runOf(call))),

  'PATCH /repos/{owner}/{repo}/check-runs/{check_run_id}': (call) => {
    const run = runOf(call);
    if (run.app.id !== call.appId) throw new Refusal(403, 'Resource not accessible by integration');
    updateRun(run, call.body);
    return ok(runView(run));
  },
};
