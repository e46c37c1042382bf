import type { ClassView } from '../review/contract/result.js';
import { shortened } from '../support/prose.js';
import { baseSpecifiers, ClassGraph } from './class-graph.js';
import { printable } from './printable.js';

type DrawnClass = ClassView & { state?: 'changed' | 'harmed' | 'unchanged' };

const STYLES = {
  changed: 'fill:#fff3bf,stroke:#9a6700,color:#000',
  harmed: 'fill:#ffdcd7,stroke:#cf222e,stroke-width:2px,color:#000',
  unresolved: 'stroke-dasharray:4',
};

/**
 * All but the plainest characters become entity codes, so that a name can be neither syntax nor HTML. So do the first
 * letters of `style` and `classDef`, after which Mermaid would take a code for a colour.
 */
const label = (name: string): string =>
  printable(shortened(name, 100)).replace(
    /[^\p{L}\p{N}_:, ]|s(?=tyle)|c(?=lassDef)/gu,
    (char) => `#${char.codePointAt(0)};`,
  ) || ' ';

/** A flowchart with bases above the classes that derive from them. */
export function mermaid(classes: readonly DrawnClass[]): string {
  const graph = new ClassGraph(classes);
  const ids = new Map<DrawnClass | string, string>();
  const usedStyles = new Set<keyof typeof STYLES>();
  const nodes: string[] = [];

  function node(key: DrawnClass | string, style?: keyof typeof STYLES): string {
    const id = ids.get(key) ?? `c${ids.size}`;
    if (ids.has(key)) return id;
    ids.set(key, id);
    if (style) usedStyles.add(style);
    nodes.push(`${id}["${label(typeof key === 'string' ? key : key.name)}"]${style ? `:::${style}` : ''}`);
    return id;
  }

  for (const view of classes) node(view, view.state === 'unchanged' ? undefined : view.state);
  const edges = classes.flatMap((view) =>
    view.bases.map((base) => {
      const specifiers = baseSpecifiers(base);
      const target = node(graph.find(view, base) ?? base.name, base.resolved ? undefined : 'unresolved');
      return `${node(view)} -->${specifiers && `|${specifiers}|`} ${target}`;
    }),
  );
  const styles = [...usedStyles].map((style) => `classDef ${style} ${STYLES[style]}`);
  return ['flowchart BT', ...nodes, ...edges, ...styles].join('\n  ');
}
