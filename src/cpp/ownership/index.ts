// What rules use of ownership.
export type { Exposure } from './exposures.js';
export type { Omission } from './left-out.js';
export type { Site } from './machine/heap.js';
export type { Misuse } from './machine/run.js';
export type { Pimpl } from './pimpl.js';
export type { Action, Flaw } from './sequences.js';
export type { SharedWrite } from './sharing.js';
