// Node's own loader, since Jest would take seconds to wrap the compiler.
const ts = process.getBuiltinModule('node:module').createRequire(import.meta.url)('typescript');

/**
 * Runs a TypeScript example of the manual, and gives its exports.
 * `modules` are what it imports by name, and `implied` the names that it uses without an import.
 */
export function compileExample(code: string, modules: object, implied: object) {
  const compilerOptions = {
    module: 'commonjs',
    target: 'es2022',
    strict: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  const { outputText } = ts.transpileModule(code, { compilerOptions });
  const names = Object.keys(implied).filter((name) => name !== 'default');
  const exports = {};
  new Function('exports', 'require', ...names, `{${outputText}}`)(
    exports,
    (name) => modules[name],
    ...names.map((name) => implied[name]),
  );
  return exports;
}
