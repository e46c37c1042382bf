import { Failures } from '../support/failures.js';
import { Definitions } from './classes/definitions.js';
import { DerivedClasses } from './classes/derived-classes.js';
import { Overrides } from './classes/overrides.js';
import { SpecialMembers } from './classes/special-members.js';
import { Bodies } from './code/bodies.js';
import { Constraints } from './code/constraints.js';
import { Expressions } from './code/expressions.js';
import { Globals } from './code/globals.js';
import { Uses } from './code/uses.js';
import { type PointerKind, Pointers } from './libraries/pointers.js';
import type { Codebase } from './names/codebase.js';
import { FileClasses } from './names/file-classes.js';
import { FileTables } from './names/file-table.js';
import { Hierarchy } from './names/hierarchy.js';
import { Instances } from './names/instances.js';
import { MemberLookup } from './names/member-lookup.js';
import { Namespaces } from './names/namespaces.js';
import { Resolver } from './names/resolver.js';
import { Specialisations } from './names/specialisations.js';
import { Overloads } from './overloads/overloads.js';
import { Pimpls } from './ownership/pimpls.js';

/** One side's code, understood. This only wires the parts; each works on demand and remembers its answers. */
export class Model {
  readonly failures = new Failures();
  readonly files: FileTables;
  readonly namespaces: Namespaces;
  readonly pointers: Pointers;
  readonly resolver: Resolver = new Resolver(this);
  readonly instances: Instances = new Instances(this);
  readonly specialisations: Specialisations = new Specialisations(this);
  readonly hierarchy: Hierarchy = new Hierarchy(this);
  readonly classes: FileClasses = new FileClasses(this);
  readonly lookup: MemberLookup = new MemberLookup(this);
  readonly overrides: Overrides = new Overrides(this);
  readonly derivedClasses: DerivedClasses = new DerivedClasses(this);
  readonly definitions: Definitions = new Definitions(this);
  readonly specialMembers: SpecialMembers = new SpecialMembers(this);
  readonly overloads: Overloads = new Overloads(this);
  readonly globals: Globals = new Globals(this);
  readonly bodies: Bodies = new Bodies(this);
  readonly expressions: Expressions = new Expressions(this);
  readonly constraints: Constraints = new Constraints(this);
  readonly uses: Uses = new Uses(this);
  readonly pimpls: Pimpls = new Pimpls(this);

  constructor(
    readonly codebase: Codebase,
    configuredPointers: Readonly<Record<string, PointerKind>>,
  ) {
    this.files = new FileTables(codebase);
    this.namespaces = new Namespaces(codebase, this.files);
    this.pointers = new Pointers(configuredPointers);
  }

  /** Lets go of the lowered bodies, which are a third of a model and quick to make again. */
  forgetCode(): void {
    this.bodies.forget();
    this.uses.inFiles.forget();
  }
}
