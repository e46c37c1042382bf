/** Where the word next stands as a whole, or -1. */
export function indexOfWord(text: string, word: string, from = 0): number {
  for (let at = text.indexOf(word, from); at >= 0; at = text.indexOf(word, at + 1)) {
    if (!/\w/.test(text[at - 1] ?? '') && !/\w/.test(text[at + word.length] ?? '')) return at;
  }
  return -1;
}

export function containsWord(text: string, word: string): boolean {
  return indexOfWord(text, word) >= 0;
}

export function placesOfWord(text: string, word: string): number[] {
  const places: number[] = [];
  for (let at = indexOfWord(text, word); at >= 0 && word; at = indexOfWord(text, word, at + 1)) places.push(at);
  return places;
}

export function wordsIn(text: string): string[] {
  return text.match(/\b[A-Za-z_]\w*/g) ?? [];
}
