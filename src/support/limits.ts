/** Bounds on what a stranger's input may cost. docs/accuracy.md lists them. */
export const LIMITS = {
  fileBytes: 8 * 1024 * 1024,
  fileTokens: 2_000_000,
  nesting: 256,
  macroDepth: 256,
  macroTokens: 2_000_000,
  includeDepth: 200,
  templateDepth: 128,
  inheritanceDepth: 512,
  typeNameLength: 16_384,
  instancesPerClass: 20_000,
  bodyTokens: 50_000,
} as const;

/** Input went past one of the limits. It costs that file or class only. */
export class LimitError extends Error {}

/** The reason to give under `skipped`. A stack overflow is a limit too, reached by a route that has no counter. */
export function reasonOf(error: unknown): string {
  if (error instanceof LimitError) return error.message;
  if (error instanceof RangeError) return 'it is nested too deeply';
  return `heirlint failed on it: ${error instanceof Error ? error.message : String(error)}`;
}
