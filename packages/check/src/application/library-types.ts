import type TS from 'typescript';
import type { Expressions } from '../code/expressions.js';
import { LIBRARY } from '../project/project.js';
import { asHelper, keysOf, memberOf } from '../values/members.js';
import { dictionaryOf, UNKNOWN, type Value } from '../values/value.js';
import type { Code } from '../code/code.js';
import { moduleCallsOf } from './setups.js';

/** An interface that this library exports, as the application's program sees it. */
export function libraryType({ code, types }: Expressions, name: string): Value {
  const { checker, ts, project } = code;
  const module = project.packages.get(LIBRARY);
  const symbol = module && checker.tryGetMemberInModuleExports(name, module);
  if (!symbol) return UNKNOWN;
  const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return types.valueOf(checker.getDeclaredTypeOfSymbol(target));
}

/** The application's additions to an interface of this library, such as `ViewLocals`. */
export function declarationsNamed(code: Code, name: string): TS.InterfaceDeclaration[] {
  return code.index.declarations.filter(code.ts.isInterfaceDeclaration).filter((each) => each.name.text === name);
}

/** Whether the module is used, and an option of this name is set to anything but `false`. */
export function hasOption(code: Code, name: string): boolean {
  const isSet = code.propertiesNamed(name).some((each) => !/:\s*(?:false|undefined)$/.test(each.getText()));
  return isSet && moduleCallsOf(code).length > 0;
}

/** The helpers that the module's options switch on. */
export function findHelpers(expressions: Expressions): Value {
  const { code } = expressions;
  const [hasHelpers, hasAssets] = [hasOption(code, 'helpers'), hasOption(code, 'assets')];
  if (!hasHelpers && !hasAssets) return [];
  const all = libraryType(expressions, 'ViewHelpers');
  const helpers = keysOf(all)
    .filter((name) => (ASSET_HELPERS.includes(name) ? hasAssets : hasHelpers))
    .map((name): [string, Value] => [name, asHelper(memberOf(all, name).value, name)]);
  return dictionaryOf(helpers, [], all === UNKNOWN);
}

/** The helpers that the option `assets` adds. */
const ASSET_HELPERS = ['asset', 'vite'];
