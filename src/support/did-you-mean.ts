import { distance } from 'fastest-levenshtein';

const simplified = (word: string): string => word.toLowerCase().replace(/[-_\s]/g, '');

/** The candidate that was most likely meant: one within a few typing slips, or else the only one that holds the word. */
export function closest(word: string, candidates: readonly string[]): string | undefined {
  const typed = simplified(word);
  let best: string | undefined;
  let limit = Math.min(Math.max(2, Math.floor(typed.length / 3)), typed.length - 2) + 1;
  for (const candidate of candidates) {
    const slips = distance(typed, simplified(candidate));
    if (slips < limit || !slips) [best, limit] = [candidate, slips];
  }
  if (best || typed.length < 3) return best;
  const overlapping = candidates.filter((name) => simplified(name).includes(typed) || typed.includes(simplified(name)));
  return overlapping.length === 1 ? overlapping[0] : undefined;
}
