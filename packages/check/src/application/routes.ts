import type TS from 'typescript';
import { RouteTable, type RouteDefinition } from '#core';
import type { Code } from '../code/code.js';
import { elementsOf } from '../code/literals.js';
import { optionsOf } from '../code/options.js';
import { NO_CALLERS } from '../code/origins.js';
import { textsIn } from '../code/strings.js';
import { HOLE } from '../values/value.js';
import { moduleCallsOf } from './setups.js';

export const HTTP_DECORATORS = ['Get', 'Post', 'Put', 'Patch', 'Delete', 'Options', 'Head', 'All', 'Search', 'Sse'];

/** The application's routes, as far as its decorators show them. */
export class Routes {
  readonly #table: RouteTable;
  /** Controllers that inherit from a class whose methods cannot be seen. */
  readonly #open = new Set<string>();

  constructor(private readonly code: Code) {
    const classes = code.index.declarations.filter(code.ts.isClassLike);
    const modules = modulesByController(code);
    // The applications of a monorepo may each have a controller of the same name.
    const isOneApplication = moduleCallsOf(code).length === 1;
    const byName = new Map<string, { name: string }>();
    const definitions = classes.flatMap((declaration) => {
      const name = declaration.name?.text;
      if (!name || (!modules.has(declaration) && code.decoratorsOf(declaration).size === 0)) return [];
      if (!byName.has(name)) byName.set(name, { name });
      const controller = (isOneApplication && modules.has(declaration) ? undefined : byName.get(name)) ?? { name };
      return this.#handlersOf(declaration, name).map((handler) => ({
        ...handler,
        controller,
        module: modules.get(declaration),
      }));
    });
    // A class that no module is seen to list may not be served, so a listed one of the same name takes its place.
    const listed = new Set(definitions.flatMap(({ module, controller }) => (module ? controller.name : [])));
    this.#table = new RouteTable(
      definitions
        .filter(({ module, controller }) => module || !listed.has(controller.name))
        .map((each) => ({ ...each, module: each.module ?? '' })),
    );
  }

  /** Why `route(name)` would fail, if it would. */
  problemWith(name: string): string | undefined {
    const problem = this.#table.problemWith(name);
    const parts = name.split('.');
    const owner = parts.at(-2) ?? '';
    if (!problem || this.#open.has(owner) || this.#isFromPackage(owner)) return undefined;
    // The module's name is only known if it lists its controllers plainly.
    const short = parts.length === 3 ? this.#table.problemWith(parts.slice(1).join('.')) : problem;
    return short && (short === problem || short.code === 'ROUTE_NOT_FOUND') ? problem.message : undefined;
  }

  /** Says which variable a route lacks, if `has` fills none of its paths. */
  missingVariable(name: string, has: (variable: string) => boolean): string | undefined {
    if (this.#table.problemWith(name)) return undefined;
    const needs: string[] = [];
    for (const { pattern } of this.#table.named(name).paths) {
      try {
        const filled = pattern.fill((variable) => (has(variable) ? 'x' : undefined));
        if (!('missing' in filled)) return undefined;
        needs.push(`"${filled.missing}" in "${pattern.source}"`);
      } catch {
        return undefined; // The router would refuse this path at start-up.
      }
    }
    return `The route "${name}" has no value for ${needs.join(', nor for ')}.`;
  }

  #handlersOf(declaration: TS.ClassLikeDeclaration, name: string): Omit<RouteDefinition, 'controller' | 'module'>[] {
    const { code } = this;
    const type = code.checker.getTypeAtLocation(declaration);
    const base = declaration.heritageClauses?.find(({ token }) => token === code.ts.SyntaxKind.ExtendsKeyword)
      ?.types[0];
    if (base && !code.declarationOf(base.expression)) this.#open.add(name);
    return type.getProperties().flatMap(({ name: method, valueDeclaration }) => {
      if (!valueDeclaration || !code.ts.isMethodDeclaration(valueDeclaration)) return [];
      const paths = pathsOf(code, declaration, valueDeclaration);
      // The application's own decorator may apply `@Get()`, and a package's declarations show no decorators.
      const mayBeHandler =
        code.decoratorsOf(valueDeclaration).size > 0 || valueDeclaration.getSourceFile().isDeclarationFile;
      if (!paths && !mayBeHandler) return [];
      const known = (paths ?? ['']).map((path) => ({ path: path.includes(HOLE) ? '' : path, prefixed: true }));
      return { method, httpMethod: 'ALL', paths: known };
    });
  }

  #isFromPackage(controller: string): boolean {
    const { program, files } = this.code.project;
    const declares = new RegExp(`\\bclass ${controller.replace(/\W/g, '')}\\b`);
    if (this.code.index.declarations.some(({ name }) => name?.text === controller)) return false;
    return program.getSourceFiles().some((file) => !files.has(file) && declares.test(file.text));
  }
}

/** A handler's paths with its controller's, or `undefined` if it has none of Nest's route decorators. */
export function pathsOf(code: Code, controller: TS.Node, method: TS.Node): string[] | undefined {
  const pathsIn = (node: TS.Node | undefined): string[] => {
    if (!node) return [''];
    if (code.ts.isObjectLiteralExpression(node)) return pathsIn(optionsOf(code, node).named('path')[0]?.node);
    return elementsOf(code, { node, callers: NO_CALLERS }).flatMap((each) => textsIn(code, each.node));
  };
  const route = [...code.decoratorsOf(method)].find(([name]) => HTTP_DECORATORS.includes(name));
  const decorators = code.decoratorsOf(controller);
  const prefix = decorators.get('Controller') ?? decorators.get('ViewController');
  const prefixes = prefix ? pathsIn(prefix[0]) : [HOLE];
  const join = (...parts: string[]): string => `/${parts.flatMap((part) => part.split('/').filter(Boolean)).join('/')}`;
  return route && prefixes.flatMap((start) => pathsIn(route[1][0]).map((end) => join(start, end)));
}

function modulesByController(code: Code): Map<TS.Node | undefined, string> {
  return new Map(
    code.propertiesNamed('controllers').flatMap((node) => {
      const module = code.ts.findAncestor(node, code.ts.isClassLike)?.name?.text;
      const listed = elementsOf(code, { node, callers: NO_CALLERS });
      return module ? listed.map((each): [TS.Node | undefined, string] => [code.declarationOf(each.node), module]) : [];
    }),
  );
}
