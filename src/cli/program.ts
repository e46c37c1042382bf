import { Command, InvalidArgumentError, Option } from 'commander';
import { printable } from '../report/printable.js';
import { FINDING_FORMATS, HIERARCHY_FORMATS } from './options.js';
import type { FindingOptions, HierarchyOptions, ReviewOptions } from './options.js';
import { packageVersion } from './version.js';

const repoOption = (): Option => new Option('--repo <dir>', 'the git repository').default('.', 'the current folder');

const configOption = (): Option => new Option('--config <file>', "use this config file instead of the repository's");

const includeOption = (): Option =>
  new Option('--include <dir>', 'a folder of headers from outside the repository; may be repeated').argParser(
    (dir, earlier: string[] = []) => [...earlier, dir],
  );

function parseSeconds(text: string): number {
  if (!/^\d*\.?\d+$/.test(text) || !Number(text)) throw new InvalidArgumentError('It must be a number above 0.');
  return Number(text);
}

const formatOption = (formats: readonly string[]): Option =>
  new Option('--format <format>', 'how to write the result').choices(formats).default('text');

function withFindingOptions(command: Command): Command {
  const failOn = "the least severity that gives exit status 1; by default the config's fail-on, or else warning";
  return command
    .addOption(repoOption())
    .addOption(configOption())
    .addOption(includeOption())
    .addOption(formatOption(FINDING_FORMATS))
    .addOption(new Option('--fail-on <severity>', failOn).choices(['warning', 'error', 'never']))
    .option('--time-limit <seconds>', 'stop after this long, and report what was found as unfinished', parseSeconds)
    .option('--verbose', "list the classes that were checked only in part, and a scan's notes");
}

/** Each command's code loads only when it runs, so that none waits for another's dependencies. */
export function createProgram(): Command {
  const program = new Command('heirlint')
    .description('Finds what a C++ change does to the class hierarchy, with no build.')
    .version(packageVersion())
    .exitOverride()
    .configureOutput({
      outputError: (text, write) => write(`heirlint: ${printable(text.trim().replace(/^error: /, ''))}\n`),
    });

  withFindingOptions(program.command('review'))
    .description('report the faults that a change brings in')
    .option('--base <ref>', 'what the change is to be merged into (default: the default branch)')
    .option('--head <ref>', 'the change (default: the working tree)')
    .option('--fix', 'apply the fixes of warnings and errors to the working tree')
    .addOption(
      new Option('--post', "in a GitHub Actions job, review the event's pull request and post the result").conflicts([
        'repo',
        'config',
        'include',
        'timeLimit',
        'format',
        'verbose',
        'base',
        'head',
        'fix',
      ]),
    )
    .action(async (options: ReviewOptions) => {
      process.exitCode = options.post
        ? await (await import('./post.js')).post(options.failOn)
        : await (await import('./review.js')).review(options);
    });

  withFindingOptions(program.command('scan'))
    .description('report every fault in the working tree, old ones too')
    .action(async (options: FindingOptions) => {
      process.exitCode = await (await import('./scan.js')).scan(options);
    });

  program
    .command('hierarchy')
    .description('show the classes as heirlint sees them')
    .argument('[class]', 'show only this class, with its ancestors and descendants')
    .addOption(repoOption())
    .addOption(configOption())
    .addOption(includeOption())
    .addOption(formatOption(HIERARCHY_FORMATS))
    .action(async (name: string | undefined, options: HierarchyOptions) =>
      (await import('./hierarchy.js')).hierarchy(name, options),
    );

  program
    .command('init')
    .description('write a commented .github/heirlint.yml')
    .addOption(repoOption())
    .action(async ({ repo }: { repo: string }) => (await import('./init.js')).init(repo));

  program
    .command('rules')
    .description('list the rules')
    .addOption(formatOption(['text', 'json']))
    .action(async ({ format }: { format: string }) => (await import('./rules.js')).listRules(format));

  program
    .command('explain')
    .description("show a rule's page")
    .argument('<rule>')
    .action(async (id: string) => (await import('./rules.js')).explain(id));

  program
    .command('serve')
    .description('run the GitHub App; without credentials, register one')
    .action(async () => (await import('./serve.js')).serve());

  program
    .command('worker')
    .description("do the App's reviews from the queue at REDIS_URL")
    .action(async () => (await import('./serve.js')).worker());

  return program;
}
