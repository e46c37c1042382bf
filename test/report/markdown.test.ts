import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { describe, expect, it } from 'vitest';
import { commentBody, suggestibleEdit } from '../../src/report/comment.js';
import { drawInheritance } from '../../src/report/inheritance.js';
import { summary } from '../../src/report/summary.js';
import { emptyResult } from '../../src/review/contract/result.js';
import { finding, link, problems, result, resultFullOf, source, view } from './samples.js';

const renderer = new MarkdownIt({ html: true, linkify: true });
renderer.linkify.set({ fuzzyLink: false });

describe('a comment', () => {
  it('says what breaks, where, how to mend it and how to silence it', () => {
    expect(commentBody(finding(), { link, source })).toMatchInlineSnapshot(`
      "**\`Gateway::flush\` is now ambiguous.** This adds \`Journal::flush(bool)\`, and \`Gateway\` also inherits \`Socket::flush()\`.

      - [\`socket.h:2\`](https://example.invalid/tip/include/socket.h#L2) on the base branch: \`Socket::flush()\` is declared here
      - Affects \`Gateway\` ([\`gateway.h:1\`](https://example.invalid/head/include/gateway.h#L1))

      \`\`\`text
      Gateway ─┬─> Stream ───> Socket
               └─> Journal
      \`\`\`

      What breaks:

      - [\`server.cpp:88\`](https://example.invalid/head/src/server.cpp#L88): \`gateway.flush()\` no longer compiles

      Rename this function, or name both in \`Gateway\`.

      Fix at [\`gateway.h:2\`](https://example.invalid/head/include/gateway.h#L2):

      \`\`\`diff
      +  using Socket::flush;
       };
      \`\`\`

      <sub>\`ambiguous-lookup\` (error). If this is meant, put \`// heirlint-ignore ambiguous-lookup: reason\` on or above this line.</sub>"
    `);
  });

  it('carries its fix as a suggestion where it stands on those lines', () => {
    expect(commentBody(finding(), { suggest: true })).toContain('```suggestion\n  using Socket::flush;\n};\n```');
  });

  it('suggests no fix that one click would leave partial or altered', () => {
    const edit = finding().fix![0]!;
    for (const fix of [[edit, edit], [{ ...edit, text: '// <!-- x -->' }], [{ ...edit, text: '\x1b' }]]) {
      expect(suggestibleEdit(finding({ fix }))).toBeUndefined();
      expect(commentBody(finding({ fix }), { suggest: true })).toContain('```diff');
    }
  });

  it('draws inheritance only past one step', () => {
    expect(drawInheritance([['A', 'B']])).toEqual([]);
    const paths = ['A B C', 'A B D', 'A E'].map((path) => path.split(' '));
    expect(drawInheritance(paths)).toEqual(['A ─┬─> B ─┬─> C', '   │      └─> D', '   └─> E']);
  });

  it('stays within the size that GitHub takes', () => {
    const huge = resultFullOf('#'.repeat(70_000)).findings[0]!;
    const related = (['use', 'class', 'declaration'] as const).flatMap((role) =>
      Array(500).fill({ ...huge.related[0], role }),
    );
    expect(commentBody({ ...huge, related }, { link, suggest: true }).length).toBeLessThan(60_000);
  });
});

describe('a summary', () => {
  it('has the findings, the config problems, the picture and what was left out', () => {
    expect(summary(result(), { problems, inFull: [] })).toMatchInlineSnapshot(`
      "**1 error.**

      > This change conflicts in \`a.h\`.

      | Severity | Where | What | Rule |
      | --- | --- | --- | --- |
      | error | \`include/journal.h:2\` | \`Gateway::flush\` is now ambiguous. | \`ambiguous-lookup\` |

      ### Config

      The valid settings apply. These need mending:

      - \`.github/heirlint.yml:3\` in this change, \`draft\`: Did you mean \`drafts\`?

      ### Hierarchy

      - Changed: \`Journal\`
      - Harmed: \`Gateway\`

      <details><summary>Diagram</summary>

      \`\`\`mermaid
      flowchart BT
        c0["Gateway"]:::harmed
        c1["Journal"]:::changed
        c0 --> c1
        classDef harmed fill:#ffdcd7,stroke:#cf222e,stroke-width:2px,color:#000
        classDef changed fill:#fff3bf,stroke:#9a6700,color:#000
      \`\`\`

      Arrows point to bases. Yellow classes are changed, and red ones harmed.

      </details>

      <details><summary>1 part was skipped</summary>

      - \`gen/huge.h\`: It is too large.

      </details>

      <details><summary>1 class was checked only in part</summary>

      - \`plugin.h:3\`: \`Plugin\`: Its base \`Host\` was not found.

      </details>"
    `);
  });

  it('is one line for a clean change', () => {
    expect(summary(emptyResult())).toBe('**No new faults.**');
  });

  it.each([65_535, 9000, 400])('keeps within %i bytes, with the worst first', (limit) => {
    const large = result({
      findings: Array.from({ length: 3000 }, (_, index) => finding({ headline: `Fault №${index}.` })),
      skipped: Array(3000).fill(result().skipped[0]),
      hierarchy: Array.from({ length: 900 }, (_, index) => ({
        ...view(`C${index}`, `C${index + 1}`),
        state: 'harmed',
      })),
    });
    const text = summary(large, { link, problems, limit });
    expect(Buffer.byteLength(text)).toBeLessThanOrEqual(limit);
    expect(text).toMatch(/\d+ more did not fit/);
    if (limit > 400)
      for (const part of ['Fault №0.', 'Did you mean', 'gen/huge.h', '</details>']) expect(text).toContain(part);
  });
});

it('text from the repository changes no structure, mentions nobody and forges no marker', () => {
  const pieces = [...'`\n\r|\\*_ x"]', '```', '\n\n', '**', '~~', '# ', '- ', '> ', '1. ', '---', '\x1b[2J'];
  const traps = '<img/src=x> </details> <!--heirlint--> @team #12 [a](b) https://a.invalid &#64;a'.split(' ');
  const render = (text: string): { markdown: string; html: string } => {
    const problem = { file: text.replaceAll(':', ''), key: text, message: text };
    const markdown = summary(resultFullOf(text), { link, source: () => [text], problems: [problem] });
    return { markdown, html: renderer.render(markdown) };
  };
  const withoutCode = (html: string): string => html.replace(/<code[^>]*>[^]*?<\/code>/g, ' ');
  const tagsOf = (html: string): unknown => withoutCode(html).match(/<\/?\w+/g);
  const expected = tagsOf(render('name').html);
  const text = fc
    .array(fc.constantFrom(...pieces, ...traps), { minLength: 1, maxLength: 6 })
    .map((parts) => `${parts.join('')}.h`);
  fc.assert(
    fc.property(text, (hostile) => {
      const { markdown, html } = render(hostile);
      expect(tagsOf(html)).toEqual(expected);
      expect(withoutCode(html).replace(/<[^>]*>/g, '')).not.toMatch(/@\w|#\d/);
      for (const banned of ['<!--', '\x1b']) expect(markdown).not.toContain(banned);
    }),
    { seed: 11, numRuns: 500 },
  );
});
