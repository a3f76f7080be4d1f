import type { Scope } from '../analysis/scope.js';
import type { Node } from '../internals.js';
import { CodeWriter, type Constructs, type ParsedTemplate } from '../rendering/code-writer.js';
import { GENERAL_CONSTRUCTS } from '../rendering/general-constructs.js';
import { helpers } from '../runtime/runtime.js';
import type { BuiltIns } from './built-ins.js';

const HELPERS = Object.keys(helpers).map((name) => `${name}: $${name}`);

/** What the constructs share while one template is compiled. */
export class Generator {
  readonly writer: CodeWriter;
  /** The scope of the node being compiled. */
  scope: Scope;
  /** The includes and imports that run inline. The others put the rest of their body in a callback. */
  readonly inlineTags = new Set<Node>();
  /** For each macro that is defined outside the top level's function, the constant that holds it. */
  readonly standAloneMacros = new Map<Node, string>();
  /** Inside a self-contained macro: the variables that cache what it has looked up in its context. */
  cachedLookups: Set<string> | undefined;

  readonly #scopes: ReadonlyMap<Node, Scope>;
  readonly #constantOfCode = new Map<string, string>();

  constructor(
    template: ParsedTemplate,
    scopes: ReadonlyMap<Node, Scope>,
    readonly builtIns: BuiltIns,
    constructs: Constructs<Generator>,
  ) {
    this.#scopes = scopes;
    this.scope = this.scopeOf(template.tree);
    const general: Constructs<CodeWriter> = GENERAL_CONSTRUCTS;
    this.writer = new CodeWriter(template, (node) => {
      const writeGeneral = (): string | undefined => general[node.typename]?.(node as never, this.writer);
      // A tag that opens a dynamic scope keeps Nunjucks' code, and its variables are looked up by name.
      if (scopes.get(node)?.kind !== 'dynamic')
        return constructs[node.typename]?.(node as never, this) ?? writeGeneral();
      return this.inside(node, () => writeGeneral() ?? this.writer.stockCode(node));
    });
  }

  /** The code of the whole template. */
  generate(): string {
    const functions = this.writer.code(this.writer.template.tree);
    const constants = [...this.#constantOfCode].map(([code, name]) => `const ${name} = ${code};\n`);
    return `const { ${HELPERS.join(', ')} } = $runtime.helpers;\n${constants.join('')}${functions}`;
  }

  /** The name of a constant with the value of `code`, which is evaluated once, when the template is loaded. */
  constant(kind: string, code: string): string {
    const name = this.#constantOfCode.get(code) ?? `$${kind}${this.#constantOfCode.size}`;
    this.#constantOfCode.set(code, name);
    return name;
  }

  /** The scope that a root, block, loop, macro or call block opens. */
  scopeOf(node: Node): Scope {
    return this.#scopes.get(node) as Scope;
  }

  /** Runs `write` inside the scope that `node` opens. */
  inside(node: Node, write: () => string): string {
    const outer = this.scope;
    this.scope = this.scopeOf(node);
    const code = write();
    this.scope = outer;
    return code;
  }
}
