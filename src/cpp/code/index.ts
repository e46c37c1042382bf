// What rules use of function bodies.
export { aritiesAreApart, arityOf } from '../overloads/callable.js';
export { meantBy } from './answers.js';
export { wordsOf } from './file-uses.js';
export { type Flow, flowsOfParameter, namesType } from './flows.js';
export { mayBeLibraryFunction } from './library-functions.js';
export type { MemberUse } from './member-uses.js';
export { thisObject } from './name-meanings.js';
export type { Use } from './use-search.js';
