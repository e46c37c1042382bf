// Signs that a class in a header is still no part of what the project offers to others.
import type { Hierarchy } from '../names/hierarchy.js';
import type { ClassInstance } from '../types/class-instance.js';

const INNER_FOLDER =
  /(?:^|\/)((?:unit[-_]?)?test(?:s|ing)?|examples?|samples?|demos?|benchmarks?|internal|private|details?|impl)\//i;
const PUBLIC_FOLDER = /(?:^|\/)include\//i;

export type InternalSign =
  | { kind: 'folder'; folder: string }
  /** The base has an export macro, or its header lies in an `include` folder, and this class does not follow it. */
  | { kind: 'not exported' | 'not installed'; base: ClassInstance };

function outermostOf(instance: ClassInstance): ClassInstance {
  const around = instance.headScope.owner ?? instance.headScope.outer?.owner;
  return around ? outermostOf(around) : instance;
}

export function internalSignOf(hierarchy: Hierarchy, instance: ClassInstance): InternalSign | undefined {
  const { path, declaration } = instance;
  const folder = INNER_FOLDER.exec(path)?.[1];
  if (folder) return { kind: 'folder', folder };
  if (declaration.isDecorated || outermostOf(instance).declaration.isDecorated) return undefined;
  const bases = [...hierarchy.ancestorsOf(instance).keys()];
  const installed = PUBLIC_FOLDER.test(path) ? undefined : bases.find((base) => PUBLIC_FOLDER.test(base.path));
  if (installed) return { kind: 'not installed', base: installed };
  // A class that its header defines whole needs no exporting.
  const needsExport =
    !instance.isTemplated && instance.methods.some(({ declaration: each }) => isDefinedElsewhere(each));
  const exported = needsExport ? bases.find(isExported) : undefined;
  return exported && { kind: 'not exported', base: exported };
}

function isDefinedElsewhere({ body, specifiers }: ClassInstance['methods'][number]['declaration']): boolean {
  return !body && !specifiers.some((word) => word === 'pure' || word === 'defaulted' || word === 'deleted');
}

/** Qt exports all its public classes, though the tables do not say so. */
function isExported({ declaration, path }: ClassInstance): boolean {
  return !!declaration.isDecorated || path.startsWith('<qt');
}
