// A further thread of a large scan.
import { RULES } from '../../rules/index.js';
import { scanShareTask, type ShareResult, type ShareTask } from '../review/scan-share.js';

export default (task: ShareTask): Promise<ShareResult> => scanShareTask(task, RULES);
