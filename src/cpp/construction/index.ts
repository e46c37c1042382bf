// What rules use of constructors, default arguments, access and rival definitions.
export { constructorsRunBy, initialisersOf, linesOf } from './constructors.js';
export { type DefaultClash, defaultClashOf, ignoresParameter } from './default-arguments.js';
export { type Meeting, meetingOf } from './linkage.js';
export { AccessLosses, isNarrower, narrowedMembersOf, sectionOf } from './narrowed-access.js';
export { isUsedFromInside, overridersFor, type Purpose, purposeOf } from './private-bases.js';
export { areDefinedDifferently, hasExternalLinkage, rivalsOf } from './rival-definitions.js';
export {
  hasConcernedField,
  isSetFromOutside,
  mayBeScalar,
  publicSettersOf,
  setsInConstructors,
  siblingSetting,
  type UnsetField,
  unsetFieldsOf,
} from './unset-fields.js';
export {
  argumentsAtTop,
  hasDefaultConstructor,
  type IgnoredInitialiser,
  ignoredInitialisersOf,
  isMadeUpFor,
} from './virtual-bases.js';
