import { execFileSync } from 'node:child_process';

// The command line and the workers run from dist/, so it must match the source under test.
export default function build() {
  execFileSync(process.execPath, ['scripts/build.js'], { stdio: 'inherit' });
}
