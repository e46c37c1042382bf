// What rules use of function bodies.
export { arityOf } from '../overloads/callable.js';
export { meantBy } from './answers.js';
export { fitOf, mayCollide } from './calls.js';
export { wordsOf } from './file-uses.js';
export type { Flow } from './flows.js';
export { mayBeLibraryFunction } from './library-functions.js';
export type { MemberUse as NameUse } from './member-uses.js';
export type { MemberUse } from './code-events.js';
export { readBody } from '../syntax/body-reader.js';
export { thisObject } from './name-meanings.js';
export type { Use } from './uses.js';
