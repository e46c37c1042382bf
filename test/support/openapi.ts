import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import type { Request } from '../stand-in/github.js';

// The package's own entry point loads every edition, which is several hundred megabytes.
const path = createRequire(import.meta.url).resolve('@octokit/openapi/generated/api.github.com.json');
const description = JSON.parse(readFileSync(path, 'utf8'));

const options = { strict: false, allErrors: true, logger: false as const };
const bodies = addFormats.default(new Ajv(options));
const parameters = addFormats.default(new Ajv({ ...options, coerceTypes: true }));

/** With references resolved and objects closed: GitHub ignores a misspelt field, which is worse than refusing it. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a JSON tree
function strictCopy(node: any): any {
  if (Array.isArray(node)) return node.map(strictCopy);
  if (typeof node !== 'object' || node === null) return node;
  if (node.$ref)
    return strictCopy(
      (node.$ref as string)
        .split('/')
        .slice(1)
        .reduce((at, key) => at[key], description),
    );
  const copy = Object.fromEntries(Object.entries(node).map(([key, value]) => [key, strictCopy(value)]));
  return node.type === 'object' && node.properties ? { additionalProperties: false, ...copy } : copy;
}

function compile(route: string) {
  const [method, template] = route.split(' ') as [string, string];
  const operation = description.paths[template]?.[method.toLowerCase()];
  if (!operation) return undefined;
  const declared: { name: string; schema: object; required?: boolean }[] = strictCopy(operation.parameters ?? []);
  const body = operation.requestBody?.content['application/json'].schema;
  return {
    parameters: parameters.compile({
      properties: Object.fromEntries(declared.map(({ name, schema }) => [name, schema])),
      required: declared.filter(({ required }) => required).map(({ name }) => name),
      additionalProperties: false,
    }),
    body: bodies.compile(body ? strictCopy(body) : { maxProperties: 0 }),
  };
}

const compiled = new Map<string, ReturnType<typeof compile>>();

/** What GitHub's OpenAPI description has against a request. */
export function openApiProblems({ route, params, url, body }: Request): string[] {
  if (!compiled.has(route)) compiled.set(route, compile(route));
  const validate = compiled.get(route);
  if (!validate) return [`${route} is not described`];
  const problems = [];
  if (!validate.parameters({ ...params, ...Object.fromEntries(url.searchParams) })) {
    problems.push(`${route}: ${JSON.stringify(validate.parameters.errors)}`);
  }
  if (!validate.body(body ?? {})) problems.push(`${route}: ${JSON.stringify(validate.body.errors)}`);
  return problems;
}
