import type { Rule } from '../src/rule-kit.js';
import { accidentalAbstract } from './accidental-abstract/rule.js';
import { accidentalOverride } from './accidental-override/rule.js';
import { ambiguousLookup } from './ambiguous-lookup/rule.js';
import { changedDefaultArgument } from './changed-default-argument/rule.js';
import { conflictingDefinition } from './conflicting-definition/rule.js';
import { dependentBaseName } from './dependent-base-name/rule.js';
import { hiddenOverload } from './hidden-overload/rule.js';
import { ignoredBaseInitialiser } from './ignored-base-initialiser/rule.js';
import { incompleteCopy } from './incomplete-copy/rule.js';
import { lostAccess } from './lost-access/rule.js';
import { lostOverride } from './lost-override/rule.js';
import { missingVirtualDestructor } from './missing-virtual-destructor/rule.js';
import { pimplCopy } from './pimpl-copy/rule.js';
import { pimplIncompleteType } from './pimpl-incomplete-type/rule.js';
import { pimplSemanticsChanged } from './pimpl-semantics-changed/rule.js';
import { repeatedBase } from './repeated-base/rule.js';
import { shadowedField } from './shadowed-field/rule.js';
import { skippedParentCall } from './skipped-parent-call/rule.js';
import { unsetBaseMember } from './unset-base-member/rule.js';

/** Within a family, an earlier rule speaks for the later ones. */
export const RULES: readonly Rule[] = [
  lostOverride,
  accidentalAbstract,
  repeatedBase,
  ambiguousLookup,
  hiddenOverload,
  accidentalOverride,
  shadowedField,
  pimplCopy,
  pimplIncompleteType,
  pimplSemanticsChanged,
  incompleteCopy,
  dependentBaseName,
  skippedParentCall,
  missingVirtualDestructor,
  ignoredBaseInitialiser,
  unsetBaseMember,
  lostAccess,
  conflictingDefinition,
  changedDefaultArgument,
];
