import { shortened } from '../support/prose.js';

const MAX_PATHS = 6;
const MAX_STEPS = 8;
const MAX_NAME_LENGTH = 80;

function abridged(path: readonly string[]): string[] {
  const steps = path.length > MAX_STEPS ? [...path.slice(0, MAX_STEPS / 2), '…', ...path.slice(-MAX_STEPS / 2)] : path;
  return steps.map((name) => shortened(name, MAX_NAME_LENGTH));
}

/** One drawing for each distinct first class. */
function drawBranches(paths: readonly string[][]): string[][] {
  const names = new Set(paths.flatMap((path) => path.slice(0, 1)));
  return [...names].map((name) => {
    const bases = drawBranches(paths.filter((path) => path[0] === name).map((path) => path.slice(1)));
    if (!bases.length) return [name];
    const margin = ' '.repeat(name.length);
    return bases.flatMap((lines, index) => {
      const isLast = index === bases.length - 1;
      const joint = index ? `${margin}  ${isLast ? '└' : '├'}─> ` : `${name} ─${isLast ? '─' : '┬'}─> `;
      return lines.map((line, row) => (row ? `${margin}  ${isLast ? ' ' : '│'}   ` : joint) + line);
    });
  });
}

/** Draws paths from a class to its bases. Where each is a single step the sentence says it all, and nothing is drawn. */
export function drawInheritance(paths: readonly (readonly string[])[]): string[] {
  if (paths.every((path) => path.length <= 2)) return [];
  return drawBranches(paths.slice(0, MAX_PATHS).map(abridged)).flat();
}
