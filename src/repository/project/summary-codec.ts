// A summary as text. Its types and lists repeat many times in a file, so each is written once, and shared when read.
import type { Declaration, FileSummary } from '../../cpp/syntax/summary.js';

type Fields = Record<string, unknown>;

/** Whatever kind of declaration has them. Nothing changes these once a summary is made. */
const SHARED = ['type', 'returns', 'specifiers', 'qualifier', 'template'];

class PartTable {
  readonly texts: string[] = [];
  private readonly places = new Map<unknown, number>();

  placeOf(part: unknown): number {
    let place = this.places.get(part);
    if (place !== undefined) return place;
    const text = JSON.stringify(part);
    // The resolver tells a `decltype` that refers to itself by its identity.
    place = (text.includes('"decltype"') ? undefined : this.places.get(text)) ?? this.texts.push(text) - 1;
    this.places.set(part, place).set(text, place);
    return place;
  }

  readonly pack = (declaration: Declaration): Fields => {
    const packed: Fields = Object.assign({}, declaration as unknown as Fields);
    for (const key of SHARED) if (packed[key]) packed[key] = this.placeOf(packed[key]);
    if (declaration.kind === 'function') packed.parameters = declaration.parameters.map((each) => this.placeOf(each));
    else if (declaration.kind === 'class') packed.members = declaration.members.map(this.pack);
    return packed;
  };
}

function unpack(declaration: Fields, parts: readonly unknown[]): void {
  for (const key of SHARED) {
    const place = declaration[key];
    if (typeof place === 'number') declaration[key] = parts[place];
  }
  if (declaration.kind === 'class') for (const member of declaration.members as Fields[]) unpack(member, parts);
  else if (declaration.kind === 'function')
    declaration.parameters = (declaration.parameters as number[]).map((place) => parts[place]);
}

/** JSON on one line. */
export function encodeSummary(summary: FileSummary): string {
  const table = new PartTable();
  const blocks = summary.blocks.map((block) => ({ ...block, declarations: block.declarations.map(table.pack) }));
  return `[${JSON.stringify({ ...summary, blocks })},[${table.texts.join()}]]`;
}

export function decodeSummary(text: string): FileSummary {
  const [summary, parts] = JSON.parse(text) as [FileSummary, unknown[]];
  for (const { declarations } of summary.blocks)
    for (const declaration of declarations) unpack(declaration as unknown as Fields, parts);
  return summary;
}
