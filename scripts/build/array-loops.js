// Until V8 has optimised a function, which in a review is most of the time, `for...of` and `[a, b] =` make an iterator and
// an object for each step, and `flatMap` calls into the runtime for each item. Over an array, an index does the same.
import ts from 'typescript';

const { factory } = ts;

const HELPER_MODULE = 'flat-mapped';
const HELPER_NAME = 'flatMapped$';

/** Unlike the method, it takes a hole in an array for `undefined`. */
const HELPER = `export function ${HELPER_NAME}(items, map) {
  const flat = [];
  for (let i = 0, count = items.length; i < count; i++) {
    const mapped = map(items[i], i, items);
    if (!Array.isArray(mapped)) flat.push(mapped);
    else for (let j = 0; j < mapped.length; j++) flat.push(mapped[j]);
  }
  return flat;
}`;

function indexedLoop({ initializer, expression, statement }, number) {
  const [index, items] = ['index', 'items'].map((name) => factory.createIdentifier(`${name}$${number}`));
  const declare = (...pairs) =>
    factory.createVariableDeclarationList(
      pairs.map(([name, value]) => factory.createVariableDeclaration(name, undefined, undefined, value)),
      ts.NodeFlags.Let,
    );
  const item = declare([initializer.declarations[0].name, factory.createElementAccessExpression(items, index)]);
  return factory.createForStatement(
    declare([index, factory.createNumericLiteral(0)], [items, expression]),
    factory.createLessThan(index, factory.createPropertyAccessExpression(items, 'length')),
    factory.createPostfixIncrement(index),
    factory.createBlock([factory.createVariableStatement(undefined, item), statement]),
  );
}

function indexedPattern({ elements }) {
  return factory.createObjectBindingPattern(
    elements.flatMap((element, i) =>
      ts.isOmittedExpression(element)
        ? []
        : factory.createBindingElement(undefined, factory.createNumericLiteral(i), element.name, element.initializer),
    ),
  );
}

function transformerFor(checker) {
  const isArrayType = (type) =>
    type.isUnion() ? type.types.every(isArrayType) : checker.isArrayType(type) || checker.isTupleType(type);
  const isArray = (node) => isArrayType(checker.getTypeAtLocation(node));
  const takesArrayApart = (node) =>
    ts.isArrayBindingPattern(node) &&
    !node.elements.some(({ dotDotDotToken }) => dotDotDotToken) &&
    isArray(node) &&
    (!node.parent.initializer || isArray(node.parent.initializer));
  const loopsOverArray = (node) =>
    ts.isForOfStatement(node) &&
    !node.awaitModifier &&
    ts.isVariableDeclarationList(node.initializer) &&
    isArray(node.expression);
  const callsFlatMap = (node) =>
    ts.isCallExpression(node) &&
    !ts.isOptionalChain(node) &&
    node.arguments.length === 1 &&
    ts.isPropertyAccessExpression(node.expression) &&
    node.expression.name.text === 'flatMap' &&
    isArray(node.expression.expression);

  return (context) => {
    let loops = 0;
    // Only the nodes as they were written have types.
    const visit = (written) => {
      const node = ts.visitEachChild(written, visit, context);
      if (takesArrayApart(written)) return indexedPattern(node);
      if (loopsOverArray(written)) return indexedLoop(node, ++loops);
      return callsFlatMap(written)
        ? factory.createCallExpression(
            factory.createIdentifier(HELPER_NAME),
            [],
            [node.expression.expression, ...node.arguments],
          )
        : node;
    };
    return (file) => ts.visitNode(file, visit);
  };
}

/** A plugin for esbuild. It rewrites the files that the tsconfig lists, and only where their types say that it is an array. */
export function arrayLoops(tsconfig) {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(tsconfig, {}, host);
  const program = ts.createProgram(fileNames, options);
  const transformer = transformerFor(program.getTypeChecker());
  const printer = ts.createPrinter();
  const rewritten = new Map();

  function rewrite(file) {
    const code = printer.printFile(ts.transform(file, [transformer]).transformed[0]);
    return code.includes(HELPER_NAME) ? `${code}\nimport { ${HELPER_NAME} } from '${HELPER_MODULE}';` : code;
  }

  return {
    name: 'array-loops',
    setup(build) {
      build.onResolve({ filter: new RegExp(`^${HELPER_MODULE}$`) }, ({ path }) => ({ path, namespace: HELPER_MODULE }));
      build.onLoad({ filter: /./, namespace: HELPER_MODULE }, () => ({ contents: HELPER }));
      build.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const file = program.getSourceFile(path);
        if (file && !rewritten.has(path)) rewritten.set(path, rewrite(file));
        return file && { loader: 'ts', contents: rewritten.get(path) };
      });
    },
  };
}
