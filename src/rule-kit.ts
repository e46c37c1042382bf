// All that a rule may import. A rule is a function from one class to its faults; rules/shadowed-field is the shortest.

// A `Rule` is handed a `Subject` and returns `Fault`s. The review compares them across the change, finds the cause,
// settles the severity and tries the fix.
export type {
  CandidateCause,
  Explanation,
  ExplanationContext,
  Fault,
  Lines,
  Repair,
  Rule,
  Subject,
  Version,
} from './review/contract/rule.js';
export type { Severity } from './config/config.js';
export * from './review/contract/copy-causes.js';

// `subject.model` answers the questions. A rule never walks bases or parses text itself.
export type { Model } from './cpp/model.js';
export { Mention, Role } from './cpp/lexical/facts.js';

// Classes and their members.
export type { BaseEdge, ClassInstance, Field, Member, Method, Scope } from './cpp/types/class-instance.js';
export { has, isField, isMethod, isSpecialName, isStatic, narrower } from './cpp/types/class-instance.js';
export type { Access } from './cpp/syntax/summary.js';
export type { Candidate, Lookup } from './cpp/names/member-lookup.js';
export { audienceOf } from './cpp/classes/audience.js';
export {
  commentOn,
  hasDocComment,
  commentsSpeakOf,
  isCalledDeprecated,
  isKeptOutOfManual,
} from './cpp/classes/documentation.js';
export { isHeldOnlyAsItsBase, isUsedAsValue } from './cpp/classes/handling.js';
export { internalSignOf, isLocalHelper, isPublished, isUsedOutside, ownFilesOf } from './cpp/classes/internal.js';
export { siblingsOf } from './cpp/classes/siblings.js';
export { usingsFor } from './cpp/classes/using-declarations.js';
export { lastLineOf } from './cpp/classes/definitions.js';
export { copyFor, isAssignment, isMove, type Operation, OPERATIONS } from './cpp/types/operations.js';

// Types compare as same, different or unknown. Report only what holds either way.
export { bare, classOf, isConst, isReference, lastName, type Type, unqualified } from './cpp/types/types.js';
export { compareTypes } from './cpp/types/compare-types.js';

// Function bodies, and what copies and moves do.
export * from './cpp/code/index.js';
export * from './cpp/ownership/index.js';

// Constructors, default arguments, access and rival definitions.
export * from './cpp/construction/index.js';

// Messages. Names from the repository always go through `named` or `quoted`.
export { harmedUses } from './review/contract/harm.js';
export { byOneMacro, canRename, isEditable } from './review/contract/intent.js';
export { at, noUsingBecause, declarationOf, named, unlessUsed } from './review/contract/wording.js';
export { describeMember, labelOf, signatureOf, spellName } from './cpp/types/spelling.js';
export { anObject, listed, quoted } from './support/prose.js';

export { groupBy, remember, unique, uniqueBy } from './support/collections.js';
export { isSourceFile } from './support/paths.js';
export { containsWord, wordsIn } from './support/text.js';
export type { Code } from './cpp/syntax/summary.js';
export { codeMayMention } from './cpp/syntax/unexpanded.js';
