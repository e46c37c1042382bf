import type { Definitions } from '../classes/definitions.js';
import type { Overrides } from '../classes/overrides.js';
import type { SpecialMembers } from '../classes/special-members.js';
import type { Pointers } from '../libraries/pointers.js';
import type { Codebase } from '../names/codebase.js';
import type { FileTables } from '../names/file-table.js';
import type { MemberLookup } from '../names/member-lookup.js';
import type { Resolver } from '../names/resolver.js';

/** What this folder is given of the layers above it. */
export interface OwnershipParts {
  codebase: Codebase;
  files: FileTables;
  pointers: Pointers;
  overrides: Overrides;
  resolver: Resolver;
  lookup: MemberLookup;
  definitions: Definitions;
  specialMembers: SpecialMembers;
}
