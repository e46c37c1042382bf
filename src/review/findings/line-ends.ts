import type { Side } from '../../repository/project/side.js';
import type { Finding } from '../contract/result.js';

/** A fix replaces git's lines, and to git a file whose lines end in a carriage return alone is one line. */
export function withFixGitCanTake(finding: Finding, side: Side): Finding {
  const { fix, ...rest } = finding;
  return fix?.some(({ path }) => side.isOneLineToGit(path)) ? rest : finding;
}
