import { tokenize } from '../preprocess/tokens.js';
import { normalise } from './normalise.js';
import { readTypeLeniently } from './repairs.js';
import type { FunctionDeclaration, Parameter, TemplateParameter, TypeRef } from './summary.js';
import { readType } from './type-reader.js';

const CONVERSION = /^operator(?: (?!(?:new|delete|co_await)\b)\w|::)/;

const typeIn = (text: string): TypeRef => readTypeLeniently(normalise(tokenize(text), false));

/** The `auto`, with any concept before it, that the type is built on. */
function placeholderIn(type: TypeRef): string | undefined {
  if ('of' in type) return placeholderIn(type.of);
  return type.kind === 'opaque' && /\bauto$/.test(type.text) ? type.text : undefined;
}

function isPack(type: TypeRef): boolean {
  return type.kind === 'pack' || ('of' in type && isPack(type.of));
}

function builtOn(type: TypeRef, core: TypeRef): TypeRef {
  return 'of' in type ? { ...type, of: builtOn(type.of, core) } : core;
}

/** Each `auto` parameter invents a template parameter. */
function withInventedParameters(declaration: FunctionDeclaration): FunctionDeclaration {
  const template: TemplateParameter[] = [...(declaration.template ?? [])];
  const parameters = declaration.parameters.map((parameter): Parameter => {
    const written = placeholderIn(parameter.type);
    if (!written) return parameter;
    const name = `${written}#${template.length}`;
    const concept = written.slice(0, -'auto'.length);
    template.push({
      name,
      ...(isPack(parameter.type) && { isPack: true }),
      ...(concept && { declaredAs: readType(normalise(tokenize(concept), false)) }),
    });
    return { ...parameter, type: builtOn(parameter.type, { kind: 'named', name: [{ name }] }) };
  });
  return { ...declaration, template, parameters };
}

/** Spells out what a function's declaration only implies. */
export function functionShape(written: FunctionDeclaration, hasExplicitObject: boolean): FunctionDeclaration {
  const declaration = written.parameters.some(({ type }) => placeholderIn(type))
    ? withInventedParameters(written)
    : written;
  if (CONVERSION.test(declaration.name)) {
    declaration.isConversion = true;
    declaration.returns = typeIn(declaration.name.slice('operator'.length));
  }
  if (hasExplicitObject) [declaration.explicitObject, ...declaration.parameters] = declaration.parameters;
  return declaration;
}
