// Tests on text, which spare a search the reading of most bodies.
import { placesOfWord } from '../../support/text.js';
import { factoryOf } from './library-results.js';

const LONGEST_ARGUMENTS = 400;
const LONGEST_GAP = 100;

function afterTemplateArguments(text: string, start: number): number {
  if (text[start] !== '<') return start;
  for (let at = start, depth = 0; at < Math.min(text.length, start + LONGEST_ARGUMENTS); at++) {
    if (text[at] === '<') depth++;
    else if (text[at] === '>' && --depth === 0) return at + 1;
  }
  return start;
}

function isFactoryArgument(before: string): boolean {
  const template = /(\w+)\s*<[\w\s:]*$/.exec(before)?.[1];
  return !!template && (!!factoryOf(template) || template === 'QSharedPointer');
}

/** False where the name stands only before `*`, `&` or `::`, or closes the arguments of what is no factory. */
export function mayMake(text: string, name: string): boolean {
  for (const at of placesOfWord(text, name)) {
    let end = at + name.length;
    while (text[end] === ' ') end++;
    end = afterTemplateArguments(text, end);
    while (text[end] === ' ') end++;
    const next = text[end];
    if (next === '*' || next === '&' || text.startsWith('::', end)) continue;
    if (next !== '>' || isFactoryArgument(text.slice(Math.max(0, at - LONGEST_GAP), at))) return true;
  }
  return false;
}

/** Whether the name ever follows `.`, `->`, `::` or `template`. */
export function isAfterAccessor(text: string, name: string): boolean {
  return placesOfWord(text, name).some((at) =>
    /(?:[.>:]|\btemplate)\s*$/.test(text.slice(Math.max(0, at - LONGEST_GAP), at)),
  );
}
