// Delivers one pull request to the real App, and prints what a stand-in for GitHub received. All on loopback.
import colours from 'picocolors';
import type { Comment } from '../test/stand-in/repository.js';
import { LIBRARY, PULL_REQUEST } from '../test/support/demo-library.js';
import { Deployment } from '../test/support/deployment.js';

const heading = (text: string) => console.log(`\n${colours.bold(colours.cyan(`── ${text} `.padEnd(100, '─')))}\n`);

/** Without what GitHub would not show either: the marker, tags and the targets of links. */
const readable = (markdown: string) =>
  markdown
    .replace(/^<!--.*-->\s*/, '')
    .replace(/<\/?sub>/g, '')
    .replace(/\[(`[^`]*`)\]\([^)]*\)/g, '$1')
    .replace(/\*\*(.+?)\*\*/g, (_, text: string) => colours.bold(text));

function printComment({ path, line, start_line: start = line, body }: Comment) {
  heading(`Comment on ${path}:${line}`);
  const source = PULL_REQUEST[path]!.split('\n');
  for (let at = start; at <= line; at++) console.log(colours.green(`${String(at).padStart(4)} │ ${source[at - 1]}`));
  console.log(`\n${readable(body)}`);
}

async function openPullRequest() {
  const app = await Deployment.create();
  try {
    await app.serve();
    const pull = await (await app.github.createRepository('acme/relay', LIBRARY)).openPull(PULL_REQUEST);
    return { pull, outcome: await app.review(pull) };
  } finally {
    await app.stop();
  }
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', () => {});
console.log('Starting the App, and sending it a pull request on the library in fixtures/demo.');
const { pull, outcome } = await openPullRequest();

heading('Review');
for (const { body } of pull.reviews) console.log(body);
pull.comments.forEach(printComment);
const { conclusion, summary = '', annotations } = pull.checkRun!;
heading(`Check run: ${conclusion}`);
console.log(`${readable(summary)}\n`);
for (const { path, start_line, message } of annotations) console.log(`Annotation on ${path}:${start_line}: ${message}`);
if (outcome !== 'reviewed') process.exitCode = 1;
