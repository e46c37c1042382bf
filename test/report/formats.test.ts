import { createRequire } from 'node:module';
import { stripVTControlCharacters } from 'node:util';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { describe, expect, it } from 'vitest';
import { ClassGraph } from '../../src/report/class-graph.js';
import { hierarchyText } from '../../src/report/hierarchy-text.js';
import { jsonReport } from '../../src/report/json.js';
import { mermaid } from '../../src/report/mermaid.js';
import { sarifReport } from '../../src/report/sarif.js';
import { textReport } from '../../src/report/text.js';
import { finding, problems, result, resultFullOf, source, view } from './samples.js';

const ESCAPES = '\x1b]0;title\x07\x9b2J\r\u202e';

describe('text', () => {
  it('shows the source line, the related places and the fix', () => {
    expect(textReport(result(), { colour: false, width: 70, source })).toMatchInlineSnapshot(`
      "include/journal.h:2: error: \`Gateway::flush\` is now ambiguous. [ambiguous-lookup]
           2 |   void flush(bool);
        This adds \`Journal::flush(bool)\`, and \`Gateway\` also inherits
        \`Socket::flush()\`.
          include/socket.h:2 (base branch): \`Socket::flush()\` is declared here
          include/gateway.h:1: \`Gateway\` is affected
          src/server.cpp:88: \`gateway.flush()\` no longer compiles
          Gateway ─┬─> Stream ───> Socket
                   └─> Journal
        Rename this function, or name both in \`Gateway\`.
        Fix at include/gateway.h:2:
          +  using Socket::flush;
           };

      This change conflicts in \`a.h\`.
      gen/huge.h: skipped: It is too large.
      1 class was checked only in part; --verbose says why.
      1 error."
    `);
  });

  it('has colour only where asked', () => {
    const coloured = textReport(result(), { colour: true, source });
    expect(coloured).toContain('\x1b[31merror:');
    expect(stripVTControlCharacters(coloured)).toBe(
      textReport(result(), { colour: false, source }).replaceAll('`', ''),
    );
  });

  it('passes on no control character from the repository', () => {
    const options = { colour: false, verbose: true, source: () => [ESCAPES] };
    const text = textReport(resultFullOf(ESCAPES), options) + hierarchyText([view(ESCAPES, ESCAPES)], options);
    expect(text.replaceAll('\n', '')).not.toMatch(/\p{C}/u);
  });
});

it('JSON keeps every string, and is safe to print', () => {
  const review = resultFullOf(ESCAPES);
  const json = jsonReport(review, problems);
  expect(JSON.parse(json)).toMatchObject({
    findings: review.findings,
    skipped: review.skipped,
    configProblems: problems,
  });
  expect(json.replaceAll('\n', '')).not.toMatch(/\p{C}/u);
});

describe('SARIF', () => {
  const findings = [finding({ path: 'dir é/a#b.h' }), finding({ side: 'base', severity: 'note', fix: undefined })];
  const rules = [{ id: 'ambiguous-lookup', summary: 'A name is in two bases.', description: 'At more length.' }];
  const log = JSON.parse(sarifReport(result({ findings }), { version: '1.0.0', rules, problems }));

  it('is valid by the 2.1.0 schema', () => {
    const schema = createRequire(import.meta.url)('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
    // The schema is draft 4, of which this validator knows all but these two keywords.
    delete schema.$schema;
    delete schema.id;
    const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
    validate(log);
    expect(validate.errors).toBeNull();
    expect(validate({ ...log, version: '2.0' })).toBe(false);
  });

  it('encodes paths, and puts the finding of a deleted line at the harmed class', () => {
    const at = (uri: string, startLine: number) => ({
      locations: [{ physicalLocation: { artifactLocation: { uri }, region: { startLine } } }],
    });
    expect(log.runs[0].results).toMatchObject([at('dir%20%C3%A9/a%23b.h', 2), at('include/gateway.h', 1)]);
  });
});

describe('a hierarchy', () => {
  const classes = [
    view('Base'),
    view('Left', { name: 'Base<int>', virtual: true }),
    view('Right', 'Base'),
    view('Both', 'Left', 'Right'),
    view('Leaf', 'Both', { name: 'Lost<"a">', resolved: false, access: 'private' }),
  ];

  it('is drawn as a tree', () => {
    expect(hierarchyText(classes, { colour: false })).toMatchInlineSnapshot(`
      "Base  a.h:1
      ├─ Left : virtual Base<int>  a.h:1
      │  └─ Both : Left, Right  a.h:1
      │     └─ Leaf : Both, private Lost<"a"> (not found)  a.h:1
      └─ Right  a.h:1
         └─ Both : Left, Right  (see above)"
    `);
  });

  it('is drawn in Mermaid, with names as text', () => {
    expect(mermaid(classes)).toMatchInlineSnapshot(`
      "flowchart BT
        c0["Base"]
        c1["Left"]
        c2["Right"]
        c3["Both"]
        c4["Leaf"]
        c5["Lost#60;#34;a#34;#62;"]:::unresolved
        c1 -->|virtual| c0
        c2 --> c0
        c3 --> c1
        c3 --> c2
        c4 --> c3
        c4 -->|private| c5
        classDef unresolved stroke-dasharray:4"
    `);
  });

  it('keeps Mermaid from reading a name as a style', () => {
    expect(mermaid([view('style::Box<T>')])).toContain('["#115;tyle::Box#60;T#62;"]');
  });

  it("narrows to a class's ancestors and descendants", () => {
    const family = new ClassGraph(classes).familyOf([classes[1]!]);
    expect(family.map(({ name }) => name)).toEqual(['Base', 'Left', 'Both', 'Leaf']);
  });

  it('may hold a cycle or a long chain', () => {
    expect(hierarchyText([view('A', 'B'), view('B', 'A')], { colour: false }).split('\n')).toHaveLength(3);
    const chain = Array.from({ length: 20_000 }, (_, index) => view(`C${index}`, `C${index - 1}`));
    expect(hierarchyText(chain, { colour: false }).split('\n')).toHaveLength(20_000);
  });
});
