import { problemOf, type Inspector } from '#core';
import { parseTemplate, type Environment, type Node } from '../internals.js';
import type { TemplateFiles } from '../loading/template-files.js';
import { ProgramCache } from '../loading/program-cache.js';
import { generalBackend } from '../rendering/general-backend.js';
import { exportedNames } from './exported-names.js';
import { inspectTemplate, type Surroundings } from './inspect-template.js';

type Parsed = { readonly tree: Node } | { readonly tree?: undefined; readonly error: unknown };

/** Checks the templates of one environment without running them. */
export function createInspector(files: TemplateFiles, env: Environment): Inspector {
  const parse = (file: string): Parsed => {
    try {
      // Compiling finds more than parsing does. A throwaway cache keeps nothing in memory afterwards.
      const { source } = new ProgramCache(files, env, true, generalBackend()).open({ file, model: {} });
      return { tree: parseTemplate(source, env) };
    } catch (error) {
      return { error };
    }
  };
  return (checkRoute) => {
    const parsedOf = remembering(parse);
    const exportsOf = remembering((file) => {
      const { tree } = parsedOf(file);
      return tree && exportedNames(tree);
    });
    const surroundings: Surroundings = { env, files, checkRoute, exportsOf };
    return remembering((file) => {
      const parsed = parsedOf(file);
      if (parsed.tree) return inspectTemplate(file, parsed.tree, surroundings);
      return { problems: [problemOf(parsed.error, file)], references: [] };
    });
  };
}

function remembering<T>(compute: (file: string) => T): (file: string) => T {
  const known = new Map<string, T>();
  return (file) => {
    if (!known.has(file)) known.set(file, compute(file));
    return known.get(file) as T;
  };
}
