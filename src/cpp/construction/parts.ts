import type { Definitions } from '../classes/definitions.js';
import type { DerivedClasses } from '../classes/derived-classes.js';
import type { Bodies } from '../code/bodies.js';
import type { Expressions } from '../code/expressions.js';
import type { Globals } from '../code/globals.js';
import type { Codebase } from '../names/codebase.js';
import type { FileClasses } from '../names/file-classes.js';
import type { FileTables } from '../names/file-table.js';
import type { Resolver } from '../names/resolver.js';
import type { CandidateParts } from '../overloads/candidates.js';
import type { Overloads } from '../overloads/overloads.js';

/** What reading a class's declarations and bodies takes. */
export interface BodyParts extends CandidateParts {
  resolver: Resolver;
  definitions: Definitions;
  overloads: Overloads;
  globals: Globals;
  bodies: Bodies;
  expressions: Expressions;
}

/** What looking through other files takes. */
export interface SearchParts {
  codebase: Codebase;
  files: FileTables;
  classes: FileClasses;
  derivedClasses: DerivedClasses;
}
