import { didYouMean, quote, type Inspection, type RouteCheck, type ViewProblem } from '#core';
import { child, descendants, lineOf, nameIfSymbol, namesBoundBy, textOf } from '../analysis/tree.js';
import type { Environment, Node } from '../internals.js';
import { needsHelpers } from '../loading/helper-filters.js';
import type { TemplateFiles } from '../loading/template-files.js';

/** What a template's references are checked against. */
export interface Surroundings {
  readonly env: Environment;
  readonly files: TemplateFiles;
  readonly checkRoute: RouteCheck | undefined;
  /** The names that a file exports, or `undefined` if they are not known. */
  exportsOf(file: string): readonly string[] | undefined;
}

/** Finds the literal templates, imported macros, filters, tests and routes that a template references, but that do not exist. */
export function inspectTemplate(file: string, tree: Node, surroundings: Surroundings): Inspection {
  return new TemplateInspection(file, descendants(tree), surroundings);
}

class TemplateInspection implements Inspection {
  readonly problems: ViewProblem[] = [];
  readonly references: string[] = [];
  /** The names that the template assigns, repeated for each assignment. */
  readonly #boundNames: readonly string[];

  constructor(
    private readonly file: string,
    private readonly nodes: readonly Node[],
    private readonly surroundings: Surroundings,
  ) {
    this.#boundNames = nodes.flatMap(namesBoundBy);
    for (const node of nodes) this.#check(node);
  }

  #check(node: Node): void {
    switch (node.typename) {
      case 'Extends':
      case 'Include':
        return void this.#follow(node);
      case 'Import':
        return this.#checkImport(node);
      case 'FromImport':
        return this.#checkFromImport(node);
      case 'Filter':
      case 'FilterAsync':
        return this.#checkRegistered('filter', nameIfSymbol(child(node, 'name')), node);
      case 'Is':
        return this.#checkTest(child(node, 'right') as Node);
      case 'FunCall':
        return this.#checkRoute(node);
    }
  }

  /** The file that a tag names by a literal, if it exists. */
  #follow(tag: Node & { ignoreMissing?: boolean }): string | undefined {
    const { files } = this.surroundings;
    const name = textOf(child(tag, 'template'));
    if (name === undefined) return undefined;
    const qualified = files.qualify(name, this.file);
    const found = files.find(qualified);
    if (found !== undefined) this.references.push(found);
    else if (!tag.ignoreMissing) this.#report(tag, files.notFound(qualified).message);
    return found;
  }

  #checkFromImport(tag: Node): void {
    const imported = this.#follow(tag);
    if (imported === undefined) return;
    for (const entry of child(tag, 'names')?.children ?? []) {
      const symbol = child(entry, 'key') ?? entry;
      this.#checkExported(nameIfSymbol(symbol), symbol, tag, imported);
    }
  }

  /** Of `import "x" as m`, only a call such as `m.name()` fails. Reading `m.name` gives a blank. */
  #checkImport(tag: Node): void {
    const imported = this.#follow(tag);
    const alias = nameIfSymbol(child(tag, 'target'));
    if (imported === undefined || this.#boundNames.filter((name) => name === alias).length !== 1) return;
    const members = this.nodes.filter(
      (node) => node.typename === 'LookupVal' && nameIfSymbol(child(node, 'target')) === alias,
    );
    const callees = new Set(this.nodes.map((node) => node.typename === 'FunCall' && child(node, 'name')));
    // `m.name() if m.name` calls it only where it exists.
    const tested = members.filter((member) => !callees.has(member)).map((member) => textOf(child(member, 'val')));
    for (const member of members) {
      const name = textOf(child(member, 'val'));
      if (!tested.includes(name)) this.#checkExported(name, member, tag, imported);
    }
  }

  #checkExported(name: string | undefined, at: Node, tag: Node, imported: string): void {
    const exported = this.surroundings.exportsOf(imported);
    if (name === undefined || !exported || exported.includes(name)) return;
    const template = quote(textOf(child(tag, 'template')) ?? imported);
    const hint = name.startsWith('_') ? ' A name that starts with _ is private.' : didYouMean(name, exported);
    this.#report(at, `${template} exports no macro ${quote(name)}.${hint}`);
  }

  /** The test is a name, a call of one, or a literal such as `none`. */
  #checkTest(test: Node): void {
    this.#checkRegistered('test', String((child(test, 'name') ?? test).value), test);
  }

  #checkRegistered(kind: 'filter' | 'test', name: string | undefined, at: Node): void {
    if (name === undefined) return;
    const { env, checkRoute } = this.surroundings;
    // There is a `checkRoute` exactly when the option `helpers` is on.
    const problem = kind === 'filter' && !checkRoute ? needsHelpers(env, name) : undefined;
    if (problem !== undefined) return this.#report(at, problem);
    try {
      // An application may wrap `getFilter` and `getTest`, so `env.filters` and `env.tests` may be incomplete.
      if (kind === 'filter') env.getFilter(name);
      else (env as Environment & { getTest(name: string): unknown }).getTest(name);
    } catch {
      const known = Object.keys(kind === 'filter' ? env.filters : env.tests);
      this.#report(at, `${kind} not found: ${quote(name)}.${didYouMean(name, known)}`);
    }
  }

  #checkRoute(call: Node): void {
    const { env, checkRoute } = this.surroundings;
    if (nameIfSymbol(child(call, 'name')) !== 'route' || 'route' in env.globals || this.#boundNames.includes('route'))
      return;
    const name = textOf(child(call, 'args')?.children?.[0]);
    const problem = name === undefined ? undefined : checkRoute?.(name);
    if (problem !== undefined) this.#report(call, problem);
  }

  #report(at: Node, message: string): void {
    this.problems.push({ file: this.file, line: lineOf(at), message });
  }
}
