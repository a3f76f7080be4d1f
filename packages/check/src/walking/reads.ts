import { contains, nameIfSymbol, nameOf, type Node } from '#nunjucks';
import { isVendored } from '../templates/template.js';
import { describe, isClaimed, keysOf, memberOf } from '../values/members.js';
import { BOOLEAN, dictionaryOf, NUMBER, OPEN, UNKNOWN, type Value } from '../values/value.js';
import type { Position, Use } from './position.js';

/** The variable `loop`. */
export const LOOP = dictionaryOf([
  ...['index', 'index0', 'revindex', 'revindex0', 'length'].map((name) => [name, NUMBER] as const),
  ...['first', 'last'].map((name) => [name, BOOLEAN] as const),
]);

/** Reads a variable. `isCalled` says that it stands before parentheses. */
export function readVariable(node: Node, position: Position, use: Use, isCalled = false): Value {
  const { walk, template, scope } = position;
  const name = nameOf(node);
  const { hasPlugins, hasJinjaCompat } = walk.application.additions;
  const found = scope.lookUp(name);
  const mayBeAdded = (isCalled && hasPlugins) || (hasJinjaCompat && name === 'True');
  if (found.verdict !== 'miss' || mayBeAdded || position.isUnused) {
    const { verdict, value } = found.verdict !== 'miss' ? found : mayBeAdded ? OPEN : NOTHING;
    walk.ledger.read(template, node, verdict);
    return value;
  }
  if (use.kind === 'tested') use.missing.add(name);
  const message = (): string => {
    if (name === 'caller') return "Cannot find name 'caller'. No 'call' tag calls this macro.";
    if (isCalled) return `Cannot find a macro or function '${name}'. Is it imported?`;
    const hint = scope.context.given.hasModel ? '' : " A macro sees the model only if it is imported 'with context'.";
    return `Cannot find name '${name}'.${hint}`;
  };
  const isOptional = use.kind === 'tested' || isGuarded(name, position) || isOptionOfLayout(name, position);
  walk.ledger.read(template, node, 'miss', {
    at: node,
    word: name,
    isOptional,
    message,
    candidates: () => scope.names(),
  });
  return [];
}

const NOTHING = { verdict: 'none', value: [] } as const;

/** The methods that `installJinjaCompat()` adds. */
const JINJA_METHODS =
  /^(?:append|remove|count|index|insert|items|values|keys|get|has_key|pop|popitem|setdefault|update|iter\w+)$/;

/** Reads `owner.key`, where `at` is the key's node. */
export function readMember(owner: Value, key: string, at: Node, position: Position, use: Use): Value {
  const { walk, template } = position;
  const { untypedKeys, additions } = walk.application;
  const { verdict, value } = memberOf(owner, key);
  if (verdict !== 'miss') {
    walk.ledger.read(template, at, verdict);
    return value;
  }
  if (untypedKeys.has(key) || (additions.hasJinjaCompat && JINJA_METHODS.test(key))) {
    walk.ledger.read(template, at, 'open');
    return UNKNOWN;
  }
  // A declared type says what exists. A literal only shows what one caller happened to pass.
  // A macro may test for a key to tell an object from an array.
  const isDeclared =
    owner === LOOP ||
    owner.some((each) => each.kind === 'typed' && (each.shape.isArray ? !position.isInMacro : each.shape.isDeclared));
  // A macro may hand on, or print, an option that none of its callers passes.
  const isOption = use.kind === 'passed' || owner.every((each) => each.kind === 'dictionary' && each.isOfTemplate);
  const isExpected = use.kind === 'tested' || isGuarded(key, position) || (isOption && position.isInMacro);
  const isOptional = !isDeclared && (isExpected || position.isUnused);
  if (isOptional && use.kind === 'tested') use.missing.add(key);
  const isHelper = owner.every((each) => each.kind === 'typed' && each.helper);
  const message = (): string =>
    `Property '${key}' does not exist on ${isHelper ? 'the helper' : 'type'} '${describe(owner)}'.`;
  walk.ledger.read(template, at, 'miss', {
    at,
    word: key,
    isOptional,
    message,
    candidates: () => keysOf(owner),
    isOfOutsideData: () => isClaimed(owner),
  });
  return [];
}

/** Whether a package's layout reads a variable. A block that replaces one of that layout's often keeps its options. */
function isOptionOfLayout(name: string, { chain }: Position): boolean {
  return chain.some(
    ({ file, tree }) => isVendored(file) && tree && contains(tree, (node) => nameIfSymbol(node) === name),
  );
}

function isGuarded(name: string, { guards, isGuarded }: Position): boolean {
  return isGuarded === true || guards?.has(name) === true;
}
