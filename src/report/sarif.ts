import type { ConfigProblem } from '../config/problem.js';
import type { Finding, FixEdit, ReviewResult } from '../review/contract/result.js';
import { toJson } from './json.js';

export interface SarifOptions {
  version: string;
  rules: readonly { id: string; summary: string; description: string }[];
  problems: readonly ConfigProblem[];
}

/** In a SARIF message, braces mark placeholders and `[text](target)` is a link. */
const message = (text: string): object => ({
  text: text.replace(/[{}]/g, '$&$&').replace(/\[([^[\]]*)\](?=\()/g, '\\[$1\\]'),
});

const artifact = (path: string): object => ({
  uri: path.split('/').map(encodeURIComponent).join('/'),
  uriBaseId: '%SRCROOT%',
});

const location = ({ path, line }: { path: string; line?: number }): object => ({
  physicalLocation: { artifactLocation: artifact(path), region: line ? { startLine: line } : undefined },
});

function fix(edits: readonly FixEdit[]): object {
  const artifactChanges = [...new Set(edits.map(({ path }) => path))].map((path) => ({
    artifactLocation: artifact(path),
    replacements: edits
      .filter((edit) => edit.path === path)
      .map(({ startLine, endLine, text }) => ({ deletedRegion: { startLine, endLine }, insertedContent: { text } })),
  }));
  return { artifactChanges };
}

function sarifResult(finding: Finding): object {
  const related = finding.related.filter(({ inBase, outside }) => !inBase && !outside);
  // SARIF describes one version of the source, which has no place for a deleted line.
  const standIn = related.find(({ role }) => role === 'class') ?? related[0] ?? { path: finding.path };
  return {
    ruleId: finding.rule,
    level: finding.severity,
    message: message(finding.message),
    locations: [
      {
        ...location(finding.side === 'head' ? finding : standIn),
        logicalLocations: [{ fullyQualifiedName: finding.class, kind: 'type' }],
      },
    ],
    relatedLocations: related.map((entry, id) => ({ id, ...location(entry), message: message(entry.message) })),
    partialFingerprints: { 'heirlintFault/v1': finding.faultIds.toSorted()[0] },
    fixes: finding.fix?.length ? [fix(finding.fix)] : undefined,
  };
}

const notification = (level: 'note' | 'warning', text: string, place?: { path: string; line?: number }): object => ({
  level,
  message: message(text),
  locations: place && [location(place)],
});

/** SARIF 2.1.0. */
export function sarifReport(result: ReviewResult, { version, rules, problems }: SarifOptions): string {
  const invocation = {
    executionSuccessful: !result.unfinished.length,
    toolExecutionNotifications: [
      ...result.unfinished.map((reason) => notification('warning', `Unfinished: ${reason}`)),
      ...result.notices.map((notice) => notification('note', notice)),
      ...result.skipped.map((entry) => notification('warning', `Skipped: ${entry.reason}`, entry)),
      ...result.unknown.map((entry) =>
        notification('note', `\`${entry.class}\` was checked in part: ${entry.reason}`, entry),
      ),
    ],
    toolConfigurationNotifications: problems.map(({ file, line, key, message: text }) =>
      notification('warning', key ? `${key}: ${text}` : text, { path: file, line }),
    ),
  };
  const driver = {
    name: 'heirlint',
    version,
    rules: rules.map(({ id, summary, description }) => ({
      id,
      shortDescription: message(summary),
      fullDescription: message(description),
      help: message(`Run \`heirlint explain ${id}\` for examples.`),
    })),
  };
  return toJson({
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver }, invocations: [invocation], results: result.findings.map(sarifResult) }],
  });
}
