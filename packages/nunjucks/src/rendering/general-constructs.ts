/*
 * Where the general path departs from Nunjucks' own code: in how templates find one another, and in how they fail.
 * An error has an exact file and line, and an async call that Nunjucks cannot wait for is an error.
 */
import { blocksIn, stockRuntime, type Node, type NodeWith } from '../internals.js';
import { literal, STATEMENTS, type CodeWriter, type Constructs } from './code-writer.js';

/** `value | name(args)`. The value is the first of `args`. An async filter's result goes into `symbol`. */
export type FilterNode = NodeWith<'name' | 'args'> & { readonly symbol?: Node };

type ExtensionNode = Node & {
  readonly extName: string;
  readonly prop: string;
  readonly args: Node | null;
  readonly contentArgs: readonly (Node | null)[];
  readonly autoescape?: unknown;
};

export const GENERAL_CONSTRUCTS = {
  Root: (root: Node, writer) => templateFunctions(root, writer),
  NodeList: (list: Node, writer) => misplacedFilter(list, writer) ?? writer.stockCode(list),
  Include: includeTag,
  LookupVal: (node: NodeWith<'target' | 'val'>, writer) =>
    `runtime.memberLookup(${lookupTarget(node, writer)}, ${writer.expression(node.val)})`,
  FunCall: call,
  Filter: (node: FilterNode, writer) => filterCall(node, writer),
  FilterAsync: (node: FilterNode, writer) => filterCall(node, writer),
  CallExtensionAsync: asyncExtensionTag,
} satisfies Constructs<CodeWriter>;

/**
 * The whole template: a function for its top level, and one for each block. `contentOf` gives the statements of the
 * root node or of a block node.
 */
export function templateFunctions(
  root: Node,
  writer: CodeWriter,
  contentOf = (owner: Node): string => statementsOf(owner, writer),
): string {
  const renderFunction = (name: string, write: () => string): string => {
    writer.locals = new stockRuntime.Frame();
    const body = writer.buffered('output', () => writer.closingCallbacks(write));
    return `function ${name}(env, context, frame, runtime, cb) {\nvar $o;\n${body}}\n`;
  };

  let code = renderFunction('root', () => `var parentTemplate = null;\n${contentOf(root)}${finish(writer)}`);
  const names = ['root'];
  writer.inBlock = true;
  for (const block of blocksIn(root)) {
    const name = String(block.name.value);
    if (names.includes(`b_${name}`)) throw new Error(`Block "${name}" defined more than once.`);
    names.push(`b_${name}`);
    code += renderFunction(`b_${name}`, () => `${contentOf(block)}cb(null, output);\n`);
  }
  return `${code}return { ${names.join(', ')} };`;
}

/** The statements of the root node, or those of a block node in a frame of their own. */
export function statementsOf(owner: Node, writer: CodeWriter): string {
  if (owner.typename === 'Root') return (owner.children ?? []).map((node) => writer.code(node)).join('');
  return `frame = frame.push(true);\n${writer.code((owner as NodeWith<'body'>).body)}`;
}

/** The end of the top level. A layout runs only now, but an error in it is traced to the `extends` tag. */
function finish(writer: CodeWriter): string {
  const tag = writer.extendsTag;
  return `${tag ? `${writer.mark(tag)};` : ''}
if (parentTemplate) parentTemplate.rootRenderFunc(env, context, frame, runtime, cb);
else cb(null, output);
`;
}

function includeTag(node: NodeWith<'template'>, writer: CodeWriter): string {
  const html = writer.newVariable();
  return `${writer.linkTo(node)}.include(context, frame, ${writer.openCallback(html)}${writer.buffer} += ${html};\n`;
}

/** The object in `target.key`. For the key `json`, the request's helper is swapped for one that gives a safe string. */
export function lookupTarget({ target, val }: NodeWith<'target' | 'val'>, writer: CodeWriter): string {
  const code = `(${writer.expression(target)})`;
  return val.typename === 'Literal' && val.value === 'json' ? `$runtime.ownerOfJson(${code})` : code;
}

function call(node: NodeWith<'name' | 'args'>, writer: CodeWriter): string {
  const { name, args } = node;
  const callee = `${writer.expression(name)}, ${literal(writer.calleeName(name))}`;
  return `(${writer.mark(node)}, runtime.callWrap(${callee}, context, [${writer.list(args)}]))`;
}

/** A call of a filter, async or not. `lookUp` gives an expression for the filter of a name. */
export function filterCall(
  node: FilterNode,
  writer: CodeWriter,
  lookUp = (name: string): string => `env.getFilter(${literal(name)})`,
): string {
  const name = String(node.name.value);
  const label = literal(`the filter "${name}"`);
  if (node.symbol) {
    const result = String(node.symbol.value);
    writer.locals.set(result, result);
    const filter = `$run.awaiting(${label}, ${lookUp(name)}, context, 0)`;
    return `${filter}(${writer.list(node.args)}, ${writer.openCallback(result)}`;
  }
  // In some positions, Nunjucks' transformer leaves an async filter as a plain call, with no callback.
  const filter = writer.template.env.asyncFilters.includes(name) ? `$run.cannotWait(${label})` : lookUp(name);
  return `${filter}.call(context, ${writer.list(node.args)})`;
}

/**
 * In a `call` block, Nunjucks' transformer moves an async filter out twice, and leaves the filter's variable where a
 * statement belongs. Gives the code that reports this, or `undefined` for a sound list of statements.
 */
export function misplacedFilter({ children = [] }: Node, writer: CodeWriter): string | undefined {
  const [first] = children;
  if (first?.typename !== 'Symbol' || !children.some(({ typename }) => STATEMENTS.has(typename))) return undefined;
  return `${writer.mark(first)}; $run.cannotWait("a filter");\n`;
}

/** A custom tag that answers through a callback. Each of its bodies is a function that takes a callback too. */
function asyncExtensionTag(node: ExtensionNode, writer: CodeWriter): string {
  const { extName, prop, args, contentArgs, autoescape } = node;
  if (args && !args.children) throw new Error(`the arguments of "${extName}" must come from parser.parseSignature()`);
  const extension = `env.getExtension(${literal(extName)})`;
  const label = literal(`the extension "${extName}"`);
  const values = (args?.children ?? []).map((arg) => writer.expression(arg));
  const bodies = contentArgs.map((body) => {
    if (!body) return 'null';
    const output = writer.newVariable();
    const code = writer.buffered(output, () => writer.body(() => `${writer.code(body)}cb(null, ${output});\n`));
    return `function(cb) {\n${code}}`;
  });
  const result = writer.newVariable();
  const method = `$run.awaiting(${label}, ${extension}[${literal(prop)}], ${extension}, ${bodies.length})`;
  return `${method}(${['context', ...values, ...bodies, writer.openCallback(result)].join(', ')}
${writer.buffer} += runtime.suppressValue(${result}, ${autoescape !== false} && env.opts.autoescape);
`;
}
