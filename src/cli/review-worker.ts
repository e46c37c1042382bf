// A further thread of a long review.
import { workerData } from 'node:worker_threads';
import { RULES } from '../../rules/index.js';
import { type QuietClasses, ReviewShare, type ShareSetup, type WaveShare } from '../review/review-share.js';

// The pool puts its own data first.
const setup = (workerData as [unknown, ShareSetup])[1];
let share: Promise<ReviewShare> | undefined;

export default async (wave: WaveShare): Promise<QuietClasses> =>
  (await (share ??= ReviewShare.open(setup, RULES))).check(wave);
