import { findScopes } from '../analysis/find-scopes.js';
import { generateWith, type Constructs, type ParsedTemplate } from '../rendering/code-writer.js';
import { GENERAL_CONSTRUCTS } from '../rendering/general-constructs.js';
import type { BuiltIns } from './built-ins.js';
import { call, filter, keywordArguments, test } from './calls.js';
import { forTag } from './for.js';
import { Generator } from './generator.js';
import { ifTag } from './if.js';
import { importTag } from './import.js';
import { includeTag } from './include.js';
import { objectOrArray } from './literal.js';
import { callBlock, macroTag } from './macro.js';
import { add, concat, isIn } from './operators.js';
import { output } from './output.js';
import { property } from './property.js';
import { root } from './root.js';
import { setTag } from './set.js';
import { variable } from './variables.js';

/**
 * The nodes that get faster code than Nunjucks writes. Every other node gets the code of the general path.
 * `fixtures/` has a small template for each construct, beside the code that it compiles to.
 */
const CONSTRUCTS: Constructs<Generator> = {
  Root: root,
  Output: output,
  If: ifTag,
  For: forTag,
  Set: setTag,
  Macro: macroTag,
  Caller: callBlock,
  Include: includeTag,
  Import: importTag,
  FromImport: importTag,

  Symbol: variable,
  LookupVal: property,
  FunCall: call,
  KeywordArgs: keywordArguments,
  Filter: filter,
  FilterAsync: filter,
  Is: test,
  In: isIn,
  Add: add,
  Concat: concat,
  Dict: objectOrArray,
  Array: objectOrArray,
};

/** The fast code of a template, or that of the general path if the analysis cannot place the template's variables. */
export function generateOptimized(template: ParsedTemplate, builtIns: BuiltIns): string {
  const scopes = findScopes(template.tree);
  if (!scopes) return generateWith(GENERAL_CONSTRUCTS, template);
  return new Generator(template, scopes, builtIns, CONSTRUCTS).generate();
}
