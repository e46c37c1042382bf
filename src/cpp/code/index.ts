// What rules use of function bodies.
export { readBody } from '../syntax/body-reader.js';
export { arityOf, fitOf, mayCollide } from './calls.js';
export type { CodeEvent, MemberUse } from './code-events.js';
export type { Use } from './uses.js';
