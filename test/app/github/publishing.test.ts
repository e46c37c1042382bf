import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkReport, failureReport } from '../../../src/app/github/check-report.js';
import { type CommentPlan, type CommentPolicy, planComments } from '../../../src/app/github/comment-plan.js';
import type { Dismissal } from '../../../src/app/github/dismissals.js';
import { splitMarker } from '../../../src/app/github/marker.js';
import { placeComment } from '../../../src/app/github/placement.js';
import { present } from '../../../src/app/github/presentation.js';
import { type PostedComment, threadsOf } from '../../../src/app/github/threads.js';
import { workflowCommand } from '../../../src/app/github/workflow-checks.js';
import { DEFAULT_CONFIG } from '../../../src/config/config.js';
import { emptyResult, type Finding, type ReviewResult } from '../../../src/review/contract/result.js';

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

type Shown = Partial<ReviewResult> & { isUtf8?: boolean; dismissals?: Dismissal[] };

function show(findings: Finding[], { isUtf8 = true, dismissals = [], ...rest }: Shown = {}) {
  const result = { ...emptyResult(), findings, ...rest };
  const ownFiles = [{ path: 'a.h', basePath: 'old.h', hunks: { base: hunks, head: hunks } }];
  const analysis = { result, hasCpp: true, ownFiles, fixedFiles: new Map([['a.h', { lines, isUtf8 }]]) };
  return present(analysis, 'https://example.invalid/r', { base: 'b', head: 'h', mergeBase: 'm' }, dismissals);
}

const user = { id: 1, login: 'bot' };
const planned = (shown: ReturnType<typeof show>, posted: PostedComment[], policy: Partial<CommentPolicy> = {}) =>
  planComments(
    shown,
    threadsOf(posted, () => true),
    { ...DEFAULT_CONFIG, canDismiss: false, dismissedIds: [], ...policy },
  );

/** The comments after GitHub has carried out the plan. */
const applied = (plan: CommentPlan, before: PostedComment[] = []): PostedComment[] => [
  ...before
    .filter(({ id }) => !plan.remove.includes(id))
    .map((comment) => ({ ...comment, ...plan.edit.find(({ id }) => id === comment.id) })),
  ...plan.create.map(({ comment }, index) => ({ ...comment, user, id: (before.at(-1)?.id ?? 0) + index + 1 })),
];

const after = (...pushes: Finding[][]) =>
  pushes.reduce<PostedComment[]>((posted, findings) => applied(planned(show(findings), posted), posted), []);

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
    const plan = planned(show(findings.map((fields, id) => finding({ ...fields, faultIds: [`${id}`] }))), [], {
      maxComments: 2,
    });
    expect(plan.create.map(({ comment }) => comment.line)).toEqual([7, 8]);
  });

  test('reads a marker of the first release, at the start of a body only', () => {
    const body = '<!-- heirlint:v1 open digest=0123456789ab faults=aa,bb -->\r\n\r\nText';
    expect(planned(show([finding()]), [{ id: 1, path: 'a.h', body, user }]).create).toEqual([]);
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
    expect(states(after([a], [], [a]))).toEqual(['resolved', 'returned']);
  });

  test('leaves a finding to the check run once GitHub hides its comment as outdated', () => {
    const outdated = after([finding()]).map((comment) => ({ ...comment, line: null }));
    expect(planned(show([finding()]), outdated)).toMatchObject({ create: [], edit: [], standing: [] });
    expect(planned(show([finding()]), after([finding()])).standing).toHaveLength(1);
  });

  test.each<[string, Shown, Partial<CommentPolicy>?]>([
    ['its file was skipped', { skipped: [{ path: 'a.h', reason: 'too large' }] }],
    ['the review is unfinished', { unfinished: ['Time ran out.'] }],
    ['it is only a note now', { findings: [finding({ severity: 'note' })] }],
    ['it is exempt now', { findings: [finding({ severity: 'note', isExempt: true })] }],
    ['a suppression silences it', { silenced: [finding()] }],
    ['it is ignored, or in the base too', { standingFaultIds: ['aa'] }],
    [
      'its rule is off',
      {},
      { rules: { 'hidden-overload': { severity: 'off', ignoreClasses: [], ignoreMembers: [] } } },
    ],
  ])('does not call a fault gone when %s', (_why, result, policy) => {
    const before = after([finding()]);
    expect(states(applied(planned(show([], result), before, policy), before))).toEqual(['open']);
  });

  test.each([
    ['note', [1, 2, 3]],
    ['warning', [2, 3]],
    ['error', [3]],
  ] as const)('with comment-on %s comments on lines %j, and never on what is exempt', (commentOn, expected) => {
    const findings = (['note', 'warning', 'error', 'note'] as const).map((severity, id) =>
      finding({ severity, line: id + 1, faultIds: [`${id}`], ...(id === 3 && { isExempt: true }) }),
    );
    expect(planned(show(findings), [], { commentOn }).create.map(({ comment }) => comment.line)).toEqual(expected);
  });

  test('while a dependency is not read, calls only the faults gone that do not rest on outside code', () => {
    const related = [{ path: 'base.h', line: 1, message: 'm', role: 'declaration' as const, outside: {} }];
    const before = after([finding({ related }), finding({ faultIds: ['bb'] })]);
    const plan = planned({ ...show([]), lacksDependency: true }, before);
    expect(states(applied(plan, before))).toEqual(['open', 'resolved']);
  });

  test('deletes a double, but not one that somebody has answered', () => {
    const [first] = after([finding()]) as [PostedComment];
    const [double, reply] = [
      { ...first, id: 2 },
      { ...first, id: 3, in_reply_to_id: 2, body: 'Why?' },
    ];
    expect(planned(show([finding()]), [first, double]).remove).toEqual([2]);
    expect(planned(show([finding()]), [first, double, reply]).remove).toEqual([1]);
  });

  test.each([
    ['the same finding', {}, 1],
    ['fewer faults', { faultIds: ['bb'] }, 1],
    ['a quieter one', { severity: 'note' }, 1],
    ['one more fault', { faultIds: ['aa', 'bb', 'cc'] }, 0],
    ['a louder one', { severity: 'error' }, 0],
  ] as const)('with a dismissal and %s, leaves the dismissed comment as it is', (_what, fields, dismissed) => {
    const first = finding({ faultIds: ['aa', 'bb'] });
    const before = after([first]);
    const dismissals = [{ threadId: 1, by: 'b', reason: 'r', marker: splitMarker(before[0]!.body)!.marker }];
    const shown = show([{ ...first, ...fields } as Finding], { dismissals });
    const { create, edit } = planned(shown, before, { dismissedIds: [1] });
    expect([shown.dismissed.length, create.length, edit]).toEqual([dismissed, 1 - dismissed, []]);
  });

  test('can have a finding dismissed that has more faults than its marker lists', () => {
    const many = finding({ faultIds: Array.from({ length: 300 }, (_, id) => id.toString(16)) });
    const dismissals = [{ threadId: 1, by: 'b', reason: 'r', marker: splitMarker(after([many])[0]!.body)!.marker }];
    expect(show([many], { dismissals }).dismissed).toHaveLength(1);
  });

  test('gives the room of a resolved comment to the next finding', () => {
    expect(planned(show([finding({ faultIds: ['bb'] })]), after([finding()]), { maxComments: 1 }).create).toHaveLength(
      1,
    );
  });

  test('knows a finding with thousands of faults again, in a body that GitHub takes', () => {
    const faultIds = Array.from({ length: 20_000 }, (_, id) => id.toString(16).padStart(12, '0'));
    const comments = after([finding({ faultIds })], [], [finding({ faultIds: faultIds.slice(1).reverse() })], []);
    expect(comments.map(({ body }) => body.length < 65_536)).toEqual([true, true]);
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
      expect(planned(show(pushes.at(-1)!), after(...pushes))).toMatchObject({ create: [], edit: [], remove: [] });
    });
    fc.assert(isSettled, { seed: 1, numRuns: 500 });
  });
});

describe('the check run', () => {
  const report = (findings: Finding[], failOn: 'never' | 'error' | 'warning' = 'never') =>
    checkReport(show(findings), { standing: [], planned: [], failOn, problems: [] });

  test.each([
    ['note', 'warning', 'success'],
    ['warning', 'warning', 'failure'],
    ['warning', 'error', 'neutral'],
    ['error', 'warning', 'failure'],
    ['error', 'never', 'neutral'],
  ] as const)('with a %s and fail-on %s ends in %s', (severity, failOn, conclusion) => {
    expect(report([finding({ severity })], failOn).conclusion).toBe(conclusion);
  });

  test.each([
    ['never', 'neutral'],
    ['error', 'failure'],
  ] as const)('of an unfinished review with fail-on %s ends in %s', (failOn, conclusion) => {
    const shown = show([], { unfinished: ['Time ran out.'] });
    expect(checkReport(shown, { standing: [], planned: [], failOn, problems: [] })).toMatchObject({
      conclusion,
      title: expect.stringContaining('unfinished'),
      summary: expect.stringContaining('Time ran out.'),
    });
  });

  test('stays within its limits, and says so', () => {
    const { summary, annotations } = report(Array.from({ length: 3000 }, () => finding()));
    expect(Buffer.byteLength(summary)).toBeLessThan(65_536);
    expect(summary).toContain(`first ${annotations.length} of 3000`);
  });

  test("keeps a failure's cause inside its fence", () => {
    expect(failureReport(new Error('a\n```\n@everyone'), 'never').summary).toContain('````text\na ``` @everyone\n````');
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
