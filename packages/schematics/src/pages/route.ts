import { posix } from 'node:path';
import ts from 'typescript';
import type { Application } from '../project/application.js';
import { calledName, decoratorCalls, findAll, propertyOf } from '../project/syntax.js';

/** The URL for the pages: `path`, or `pages/<path>` if a controller already has routes at `path`. */
export function freeRoute({ sources }: Application, path: string): string {
  const taken = sources.flatMap((file) => findAll(file, ts.isClassDeclaration)).flatMap(routesOf);
  const candidates = [path, `pages/${path}`];
  const free = candidates.find((each) => !taken.some((route) => overlaps(route, each)));
  if (!free) throw new Error(`/${candidates.join(' and /')} are taken. Choose another name, such as admin/${path}.`);
  return free;
}

/** Whether a route lies at or below `path`, or has variables with which it answers `path` itself. */
function overlaps(route: string, path: string): boolean {
  const [theirs, ours] = [route.split('/').filter(Boolean), path.split('/')];
  const isVariable = (index: number) => theirs.length === ours.length && theirs[index]?.startsWith(':');
  return ours.every((segment, index) => segment === theirs[index] || isVariable(index));
}

function routesOf(controller: ts.ClassDeclaration): string[] {
  const paths = controller.members.flatMap((member) => pathsOf(member, /^(Get|Post|Put|Patch|Delete|All)$/));
  return pathsOf(controller, /Controller$/).flatMap((prefix) =>
    ['', ...paths].map((path) => posix.join('/', prefix, path)),
  );
}

/** The paths that a decorator has as text: `'a'`, `['a', 'b']` or `{ path: 'a' }`. */
function pathsOf(node: ts.Node, decorator: RegExp): string[] {
  return decoratorCalls(node)
    .filter((call) => decorator.test(calledName(call)))
    .flatMap(({ arguments: [first] }) => {
      const path = propertyOf(first, 'path') ?? first;
      if (!path) return [''];
      const items: readonly ts.Node[] = ts.isArrayLiteralExpression(path) ? path.elements : [path];
      return items.filter(ts.isStringLiteralLike).map(({ text }) => text);
    });
}
