import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkReport, failureReport } from '../../../src/app/github/check-report.js';
import { type CommentPlan, planComments, type PostedComment } from '../../../src/app/github/comment-plan.js';
import { splitMarker } from '../../../src/app/github/marker.js';
import { placeComment } from '../../../src/app/github/placement.js';
import { present } from '../../../src/app/github/presentation.js';
import { workflowCommand } from '../../../src/app/github/workflow-checks.js';
import type { Finding, Skipped } from '../../../src/review/contract/result.js';

const lines = Array.from({ length: 60 }, (_, index) => `line ${index + 1}`);
const hunks = [
  { start: 1, end: 30 },
  { start: 34, end: 40 },
];
const edit = (startLine: number, text: string, path = 'a.h') => ({ path, startLine, endLine: startLine, text });

const finding = (fields: Partial<Finding> = {}): Finding => ({
  ...{ rule: 'hidden-overload', severity: 'warning', class: 'A', alsoAffects: [], members: ['f'] },
  ...{ path: 'a.h', line: 5, side: 'head', inheritance: [], related: [], faultIds: ['aa'] },
  ...{ message: 'All of it.', headline: 'It breaks.', explanation: 'Why.', advice: 'Mend it.' },
  ...fields,
});

function show(findings: Finding[], { skipped = [] as Skipped[], isUtf8 = true } = {}) {
  const result = { findings, skipped, unknown: [], hierarchy: [], notices: [] };
  const ownFiles = [{ path: 'a.h', basePath: 'old.h', hunks: { base: hunks, head: hunks } }];
  const analysis = { result, ownFiles, fixedFiles: new Map([['a.h', { lines, isUtf8 }]]) };
  return present(analysis, 'https://example.invalid/r', { base: 'b', head: 'h', mergeBase: 'm' });
}

/** The comments after GitHub has carried out the plan. */
const applied = (plan: CommentPlan, before: PostedComment[] = []): PostedComment[] => [
  ...before.map((comment) => ({ ...comment, ...plan.edit.find(({ id }) => id === comment.id) })),
  ...plan.create.map(({ comment }, index) => ({ ...comment, id: before.length + index + 1 })),
];

const after = (...pushes: Finding[][]) =>
  pushes.reduce<PostedComment[]>((posted, findings) => applied(planComments(show(findings), posted, 25), posted), []);

const states = (comments: PostedComment[]) => comments.map(({ body }) => splitMarker(body)!.marker.state);

describe('placement', () => {
  const placed = (fields: Partial<Finding>, options = {}) => placeComment(finding(fields), show([], options));

  test('a fix of the line itself is a suggestion without a range', () => {
    expect(placed({ fix: [edit(5, 'new')] })).toEqual({
      anchor: { path: 'a.h', line: 5, side: 'RIGHT' },
      suggestion: edit(5, 'new'),
    });
  });

  test('edits near the cause become one suggestion that keeps the lines between', () => {
    expect(placed({ fix: [edit(3, 'x\ny'), edit(6, 'z')] })).toMatchObject({
      anchor: { start_line: 3, start_side: 'RIGHT', line: 6 },
      suggestion: { text: 'x\ny\nline 4\nline 5\nz' },
    });
  });

  test.each([
    ['in another file', { fix: [edit(5, 'x'), edit(5, 'x', 'b.h')] }, {}],
    ['in another hunk', { line: 30, fix: [edit(34, 'x')] }, {}],
    ['far from the cause', { fix: [edit(29, 'x')] }, {}],
    ['that would change the encoding', { fix: [edit(5, '// café')] }, { isUtf8: false }],
  ])('a fix %s is no suggestion', (_name, fields, options) => {
    expect(placed(fields, options)).toEqual({ anchor: { path: 'a.h', line: finding(fields).line, side: 'RIGHT' } });
  });

  test("a deleted line of a renamed file is on the left, under the file's new name", () => {
    expect(placed({ path: 'old.h', side: 'base', fix: [edit(5, 'x')] })).toEqual({
      anchor: { path: 'a.h', line: 5, side: 'LEFT' },
    });
  });
});

describe('the plan', () => {
  test('comments on neither a note nor a line outside the diff, and on the first of the rest', () => {
    const findings = [{ severity: 'note' as const }, { line: 32 }, { line: 7 }, { line: 8 }, { line: 9 }];
    const plan = planComments(show(findings.map((fields, id) => finding({ ...fields, faultIds: [`${id}`] }))), [], 2);
    expect(plan.create.map(({ comment }) => comment.line)).toEqual([7, 8]);
  });

  test('reads a marker of the first release, at the start of a body only', () => {
    const body = '<!-- heirlint:v1 open digest=0123456789ab faults=aa,bb -->\r\n\r\nText';
    expect(planComments(show([finding()]), [{ id: 1, path: 'a.h', body }], 25).create).toEqual([]);
    expect(splitMarker(`Quoted: ${body}`)).toBeUndefined();
  });

  test('edits a comment whose cause harms more classes now, and drops a suggestion that has moved', () => {
    const first = finding({ fix: [edit(5, 'x')] });
    const grown = { faultIds: ['aa', 'bb'], explanation: 'It also harms `B`.' };
    expect(after([first], [{ ...first, ...grown }])).toMatchObject([
      { body: expect.stringMatching(/`B`[^]*```suggestion/) },
    ]);
    const moved = finding({ ...grown, line: 9, fix: [edit(9, 'x')] });
    expect(after([first], [moved])).toMatchObject([{ line: 5, body: expect.stringContaining('```diff') }]);
  });

  test('follows faults as their findings split and join, and calls none gone that is there', () => {
    const [both, a, b] = [['aa', 'bb'], ['aa'], ['bb']].map((faultIds) => finding({ faultIds })) as [
      Finding,
      Finding,
      Finding,
    ];
    expect(states(after([both], [a, b]))).toEqual(['open', 'open']);
    expect(states(after([a, b], [both]))).toEqual(['open', 'open']);
    expect(states(after([a, b], [b]))).toEqual(['resolved', 'open']);
    expect(states(after([a], [], [a]))).toEqual(['returned']);
  });

  test('leaves a finding to the check run once GitHub hides its comment as outdated', () => {
    const outdated = after([finding()]).map((comment) => ({ ...comment, line: null }));
    expect(planComments(show([finding()]), outdated, 25)).toEqual({ create: [], edit: [], standing: [] });
    expect(planComments(show([finding()]), after([finding()]), 25).standing).toHaveLength(1);
  });

  test('does not call a fault gone when its file was skipped', () => {
    const shown = show([], { skipped: [{ path: 'a.h', reason: 'too large' }] });
    expect(planComments(shown, after([finding()]), 25).edit).toEqual([]);
  });

  test('gives the room of a resolved comment to the next finding', () => {
    expect(planComments(show([finding({ faultIds: ['bb'] })]), after([finding()]), 1).create).toHaveLength(1);
  });

  test('knows a finding with thousands of faults again, in a body that GitHub takes', () => {
    const faultIds = Array.from({ length: 20_000 }, (_, id) => id.toString(16).padStart(12, '0'));
    const comments = after([finding({ faultIds })], [], [finding({ faultIds: faultIds.slice(1).reverse() })], []);
    expect(comments.map(({ body }) => body.length < 65_536)).toEqual([true]);
  });

  test('is empty once it has been carried out, whatever came before', () => {
    // Each of five faults is absent, or belongs to one of three causes.
    const push = fc
      .array(fc.nat(3), { minLength: 5, maxLength: 5 })
      .map((causes) =>
        [1, 2, 3]
          .map((line) => finding({ line, faultIds: causes.flatMap((cause, id) => (cause === line ? `${id}` : [])) }))
          .filter(({ faultIds }) => faultIds.length),
      );
    const isSettled = fc.property(fc.array(push, { minLength: 1, maxLength: 5 }), (pushes) => {
      expect(planComments(show(pushes.at(-1)!), after(...pushes), 25)).toMatchObject({ create: [], edit: [] });
    });
    fc.assert(isSettled, { seed: 1, numRuns: 500 });
  });
});

describe('the check run', () => {
  const report = (findings: Finding[], failOn: 'never' | 'error' | 'warning' = 'never') =>
    checkReport(show(findings), { commented: [], failOn, problems: [], hasCpp: true });

  test.each([
    ['note', 'warning', 'success'],
    ['warning', 'warning', 'failure'],
    ['warning', 'error', 'neutral'],
    ['error', 'warning', 'failure'],
    ['error', 'never', 'neutral'],
  ] as const)('with a %s and fail-on %s ends in %s', (severity, failOn, conclusion) => {
    expect(report([finding({ severity })], failOn).conclusion).toBe(conclusion);
  });

  test('stays within its limits, and says so', () => {
    const { summary, annotations } = report(Array.from({ length: 3000 }, () => finding()));
    expect(Buffer.byteLength(summary)).toBeLessThan(65_536);
    expect(summary).toContain(`first ${annotations.length} of 3000`);
  });

  test("keeps a failure's cause inside its fence", () => {
    expect(failureReport(new Error('a\n```\n@everyone')).summary).toContain('````text\na ``` @everyone\n````');
  });

  test('as a workflow command cannot be made to hold another', () => {
    const command = workflowCommand({
      level: 'failure',
      path: 'a,b::c\n.h',
      line: 1,
      title: 't',
      message: '5%\r\n::stop',
    });
    expect(command).toBe('::error file=a%2Cb%3A%3Ac%0A.h,line=1,title=t::5%25%0D%0A::stop');
  });
});
