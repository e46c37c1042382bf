import { readdirSync, readFileSync } from 'node:fs';

export function sidesOf(lines) {
  const side = (keep, drop) =>
    `${lines
      .filter((line) => line[0] !== drop)
      .map((line) => (line[0] === keep ? line.slice(1) : line))
      .join('\n')}\n`;
  return [side('-', '+'), side('+', '-')];
}

function parseCase(text) {
  const [header, ...sections] = text.split(/^=== /m);
  const [name, ...rows] = header.trim().split('\n');
  const fields = Object.fromEntries(rows.map((row) => /^(\w+): (.*)$/.exec(row).slice(1)));
  const [rules, className, member] = fields.expect.split(' ');
  const parsed = { name, severity: fields.severity, needsFix: 'fix' in fields, before: {}, after: {}, probe: '' };
  for (const section of sections) {
    const [title, ...lines] = section.trimEnd().split('\n');
    const [oldPath, newPath = oldPath] = title.split(' -> ');
    if (title === 'probe.cpp') parsed.probe = `${lines.join('\n')}\n`;
    else [parsed.before[oldPath], parsed.after[newPath]] = sidesOf(lines);
  }
  return { ...parsed, expected: rules === 'nothing' ? undefined : { rules: rules.split('|'), className, member } };
}

/** The cases of fixtures/cases, whose README has the format. */
export const CASES = readdirSync('fixtures/cases')
  .filter((file) => file.endsWith('.cases'))
  .flatMap((file) =>
    readFileSync(`fixtures/cases/${file}`, 'utf8')
      .split(/^### /m)
      .slice(1)
      .map(parseCase)
      .map((each) => ({ ...each, name: `${file.replace('.cases', '')}/${each.name}` })),
  );
