import type { Failures } from '../../support/failures.js';
import type { Definitions } from '../classes/definitions.js';
import type { DerivedClasses } from '../classes/derived-classes.js';
import type { Overrides } from '../classes/overrides.js';
import type { SpecialMembers } from '../classes/special-members.js';
import type { Pointers } from '../libraries/pointers.js';
import type { Codebase } from '../names/codebase.js';
import type { FileClasses } from '../names/file-classes.js';
import type { FileTables } from '../names/file-table.js';
import type { Hierarchy } from '../names/hierarchy.js';
import type { MemberLookup } from '../names/member-lookup.js';
import type { Resolver } from '../names/resolver.js';

/** What this folder is given of the layers above it. */
export interface CodeParts {
  codebase: Codebase;
  failures: Failures;
  files: FileTables;
  pointers: Pointers;
  resolver: Resolver;
  hierarchy: Hierarchy;
  classes: FileClasses;
  lookup: MemberLookup;
  overrides: Overrides;
  derivedClasses: DerivedClasses;
  definitions: Definitions;
  specialMembers: SpecialMembers;
}
