import type { SourceLines } from '../../src/report/fix-diff.js';
import { emptyResult } from '../../src/review/contract/result.js';
import type { Link } from '../../src/report/markdown-syntax.js';
import type { ClassView, Finding, ReviewResult } from '../../src/review/contract/result.js';

export const finding = (changes: Partial<Finding> = {}): Finding => ({
  rule: 'ambiguous-lookup',
  severity: 'error',
  class: 'Gateway',
  alsoAffects: ['Relay'],
  members: ['flush'],
  path: 'include/journal.h',
  line: 2,
  side: 'head',
  message: '`Gateway::flush` is now ambiguous.',
  headline: '`Gateway::flush` is now ambiguous.',
  explanation: 'This adds `Journal::flush(bool)`, and `Gateway` also inherits `Socket::flush()`.',
  advice: 'Rename this function, or name both in `Gateway`.',
  inheritance: [
    ['Gateway', 'Stream', 'Socket'],
    ['Gateway', 'Journal'],
  ],
  related: [
    {
      path: 'include/socket.h',
      line: 2,
      message: '`Socket::flush()` is declared here',
      role: 'declaration',
      inBase: true,
    },
    { path: 'include/gateway.h', line: 1, message: '`Gateway`', role: 'class' },
    { path: 'src/server.cpp', line: 88, message: '`gateway.flush()` no longer compiles', role: 'use' },
  ],
  fix: [{ path: 'include/gateway.h', startLine: 2, endLine: 2, text: '  using Socket::flush;\n};' }],
  faultIds: ['0a1b2c'],
  ...changes,
});

export const view = (name: string, ...bases: (string | Partial<ClassView['bases'][number]>)[]): ClassView => ({
  name,
  path: 'a.h',
  line: 1,
  members: [],
  bases: bases.map((base) => ({
    name: '',
    resolved: true,
    virtual: false,
    access: 'public',
    ...(typeof base === 'string' ? { name: base } : base),
  })),
});

export const result = (changes: Partial<ReviewResult> = {}): ReviewResult => ({
  ...emptyResult(),
  findings: [finding()],
  skipped: [{ path: 'gen/huge.h', reason: 'It is too large.' }],
  unknown: [{ class: 'Plugin', path: 'plugin.h', line: 3, reason: 'Its base `Host` was not found.' }],
  hierarchy: [
    { ...view('Journal'), state: 'changed' },
    { ...view('Gateway', 'Journal'), state: 'harmed' },
  ],
  notices: ['This change conflicts in `a.h`.'],
  ...changes,
});

export const problems = [
  { file: '.github/heirlint.yml', line: 3, key: 'draft', message: 'Did you mean `drafts`?', proposed: true as const },
];

const FILES: Record<string, string[]> = {
  'include/journal.h': ['struct Journal {', '  void flush(bool);', '};'],
  'include/gateway.h': ['struct Gateway : Stream, Journal {', '};'],
};

export const source: SourceLines = (path) => FILES[path];

export const link: Link = ({ side, path, line }) => `https://example.invalid/${side}/${path}#L${line ?? 1}`;

/** A review in which every string that can come from a repository is `text`. */
export function resultFullOf(text: string): ReviewResult {
  const sentence = `${text} and \`${text}\` ${text}`;
  const place = { path: text, line: 1 };
  return {
    ...emptyResult(),
    unfinished: [sentence],
    silenced: [finding({ ...place, headline: sentence })],
    exemptFiles: [{ path: text, reason: sentence }],
    findings: [
      finding({
        ...place,
        headline: sentence,
        explanation: sentence,
        advice: sentence,
        alsoAffects: [`${text}2`],
        inheritance: [[text, text, text]],
        related: [{ ...place, message: sentence, role: 'use' }],
        fix: [{ path: text, startLine: 1, endLine: 1, text }],
      }),
    ],
    skipped: [{ path: text, reason: sentence }],
    unknown: [{ ...place, class: text, reason: sentence }],
    hierarchy: [{ ...view(text, `${text}2`), state: 'harmed' }],
    notices: [sentence],
  };
}
