// What rules use of ownership.
export type { Outcome } from './machine.js';
export type { Pimpl } from './pimpl.js';
export type { Ownership } from './pimpls.js';
export { trace } from './trace.js';
