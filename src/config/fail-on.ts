import type { Config, Severity } from './config.js';

export const failsOn = (findings: readonly { severity: Severity }[], failOn: Config['failOn']): boolean =>
  failOn !== 'never' && findings.some(({ severity }) => severity === 'error' || severity === failOn);
