import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { RULES } from '../../rules/index.js';
import { DEFAULT_CONFIG } from '../config/config.js';
import { CONFIG_PATH, CONFIG_PATHS } from '../config/load.js';
import { printable } from '../report/printable.js';
import { openRepository } from '../repository/git/repository.js';
import { print } from './output.js';

/** Every setting is commented out, so the file changes nothing until it is edited. */
const starterConfig =
  (): string => `## heirlint's settings. All are optional: remove the "# " in front of those that you want.
## Pull requests are reviewed with this file as it stands on their base branch.

## Each rule takes off, note, warning or error, or the long form. "heirlint explain RULE" describes one.
${RULES.map(({ id }) => `##   ${id}`).join('\n')}
# rules:
#   shadowed-field: off
#   hidden-overload:
#     severity: error
#     ignore-classes: ["legacy::*"]
#     ignore-members: [create]

## Still read for the hierarchy, never commented on.
# ignore: ["examples/**"]

## Only to settle which file an #include means where several fit.
# include-dirs: [include]

## Macros that your build defines.
# defines: { USE_GPU: 1, MY_API: "" }

## How your own smart pointers copy: deep, shared or unique.
# pimpl-pointers: { "util::ImplPtr": deep }

## The least severity that fails the check run: never, error or warning.
# fail-on: ${DEFAULT_CONFIG.failOn}

## The most inline comments on a pull request. 0 gives the check run only.
# max-comments: ${DEFAULT_CONFIG.maxComments}

## Whether draft pull requests are reviewed.
# drafts: ${DEFAULT_CONFIG.drafts}

## The least severity that gets an inline comment: note, warning or error.
# comment-on: ${DEFAULT_CONFIG.commentOn}

## Whether vendored and generated code gets comments.
# review-vendored: ${DEFAULT_CONFIG.reviewVendored}

## Other repositories whose classes this one derives from.
# dependencies:
#   - { repo: acme/codec, ref: v2 }

## In a private repository: the private ones that may read it as a dependency.
# share-with: [acme/app, "acme/tools-*"]

## The version of Qt: 5, 6 or off. By default, what the build files say.
# qt: 6
`;

export async function init(folder: string): Promise<void> {
  const { dir, hasWorkingTree } = await openRepository(folder);
  if (!hasWorkingTree) throw new Error(`${dir} has no working tree`);
  const existing = CONFIG_PATHS.map((path) => join(dir, path)).find((file) => existsSync(file));
  if (existing) throw new Error(`${existing} already exists`);
  const file = join(dir, CONFIG_PATH);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, starterConfig(), { flag: 'wx' });
  print(`Wrote ${printable(file)}. Reviews use it once it is on the base branch.`);
}
