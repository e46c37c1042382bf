import type { ClassView } from '../review/contract/result.js';
import { baseSpecifiers, ClassGraph } from './class-graph.js';
import { printable } from './printable.js';
import { coloursOf, type TerminalStyle } from './terminal.js';

/** Deeper classes are indented no further, so that a long chain does not make the output quadratic. */
const MAX_INDENT = 120;

/** Draws each root with its descendants. A class with several bases stands under each, and is expanded once. */
export function hierarchyText(
  classes: readonly ClassView[],
  style: TerminalStyle,
  focus: readonly ClassView[] = [],
): string {
  const colours = coloursOf(style);
  const graph = new ClassGraph(classes);
  const expanded = new Set<ClassView>();
  const lines: string[] = [];

  function describe(view: ClassView, parent: ClassView | undefined): string {
    const bases = view.bases.map((base) =>
      [baseSpecifiers(base), base.name, !base.resolved && '(not found)'].filter(Boolean).join(' '),
    );
    const saysNothingNew = !bases.length || bases.join() === parent?.name;
    const name = focus.includes(view) ? colours.bold(colours.cyan(printable(view.name))) : printable(view.name);
    const where = expanded.has(view) ? '(see above)' : printable(`${view.path}:${view.line}`);
    return `${name}${saysNothingNew ? '' : printable(` : ${bases.join(', ')}`)}  ${colours.dim(where)}`;
  }

  function draw(root: ClassView): void {
    const pending: { view: ClassView; parent?: ClassView; branch: string; indent: string }[] = [
      { view: root, branch: '', indent: '' },
    ];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { view, parent, branch, indent } = next;
      lines.push(branch + describe(view, parent));
      if (expanded.has(view)) continue;
      expanded.add(view);
      graph
        .derivedFrom(view)
        .toReversed()
        .forEach((child, index) => {
          const deeper = (indent + (index ? '│  ' : '   ')).slice(0, MAX_INDENT);
          pending.push({ view: child, parent: view, branch: indent + (index ? '├─ ' : '└─ '), indent: deeper });
        });
    }
  }

  for (const view of classes) if (!graph.basesOf(view).length) draw(view);
  // What is left inherits in a circle and has no root.
  for (const view of classes) if (!expanded.has(view)) draw(view);

  for (const view of focus) {
    lines.push('', colours.bold(`Members of ${printable(view.name)}`));
    const members = new Set(
      view.members.map(({ name, kind }) => `  ${colours.dim(kind.padEnd(10))} ${printable(name)}`),
    );
    lines.push(...(members.size ? members : ['  none']));
  }
  return lines.join('\n') || 'No classes.';
}
