import type { ClassView } from '../review/contract/result.js';
import { append } from '../support/collections.js';
import { closeness } from '../support/paths.js';

/** `a::B<int>::C<D<E>>` gives `a::B::C`. */
export function withoutTemplateArguments(name: string): string {
  let depth = 0;
  return name.replace(/[<>]|[^<>]+/g, (piece) => {
    if (piece === '<') depth++;
    else if (piece === '>') depth = Math.max(0, depth - 1);
    else if (!depth) return piece;
    return '';
  });
}

/** Joins listed classes to their bases by name. Of several classes with one name, a base is the nearest in the tree. */
export class ClassGraph<View extends ClassView> {
  private readonly byName = new Map<string, View[]>();
  private readonly derived = new Map<View, View[]>();

  constructor(readonly classes: readonly View[]) {
    for (const view of classes) append(this.byName, view.name, view);
    for (const view of classes) for (const base of this.basesOf(view)) append(this.derived, base, view);
  }

  /** Undefined for a base that is not among the classes, such as one from the standard library. */
  find(view: View, base: ClassView['bases'][number]): View | undefined {
    if (!base.resolved) return undefined;
    const named = this.byName.get(base.name) ?? this.byName.get(withoutTemplateArguments(base.name)) ?? [];
    const nearness = (other: View): number => closeness(view.path, other.path);
    return named.filter((other) => other !== view).sort((a, b) => nearness(b) - nearness(a))[0];
  }

  basesOf(view: View): View[] {
    return view.bases.flatMap((base) => this.find(view, base) ?? []);
  }

  derivedFrom(view: View): View[] {
    return this.derived.get(view) ?? [];
  }

  /** These classes with their ancestors and descendants, in the listed order. */
  familyOf(views: readonly View[]): View[] {
    const [ancestors, descendants] = [new Set(views), new Set(views)];
    for (const view of ancestors) for (const base of this.basesOf(view)) ancestors.add(base);
    for (const view of descendants) for (const child of this.derivedFrom(view)) descendants.add(child);
    return this.classes.filter((view) => ancestors.has(view) || descendants.has(view));
  }
}

/** How a base is inherited, where that is not plainly public. */
export const baseSpecifiers = ({ virtual, access }: ClassView['bases'][number]): string =>
  [virtual && 'virtual', access !== 'public' && access].filter(Boolean).join(' ');
