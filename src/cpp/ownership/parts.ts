import type { Definitions } from '../classes/definitions.js';
import type { Overrides } from '../classes/overrides.js';
import type { SpecialMembers } from '../classes/special-members.js';
import type { Bodies } from '../code/bodies.js';
import type { Expressions } from '../code/expressions.js';
import type { Pointers } from '../libraries/pointers.js';
import type { Codebase } from '../names/codebase.js';
import type { FileClasses } from '../names/file-classes.js';
import type { FileTables } from '../names/file-table.js';
import type { Hierarchy } from '../names/hierarchy.js';
import type { MemberLookup } from '../names/member-lookup.js';
import type { Resolver } from '../names/resolver.js';

/** What this folder is given of the layers above it. */
export interface OwnershipParts {
  codebase: Codebase;
  files: FileTables;
  classes: FileClasses;
  pointers: Pointers;
  hierarchy: Hierarchy;
  overrides: Overrides;
  resolver: Resolver;
  lookup: MemberLookup;
  definitions: Definitions;
  specialMembers: SpecialMembers;
  bodies: Bodies;
  expressions: Expressions;
}
