import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import type { Application } from '../project/application.js';
import { calledName, decoratorCalls, importOf, propertyOf } from '../project/syntax.js';
import { choicesOfArgument, choicesOfTypes, constantOf, type Choice } from './constants.js';

/** A validation decorator. An argument whose value is not known is `undefined`. */
export interface Rule {
  readonly name: string;
  readonly args: readonly (string | number | RegExp | undefined)[];
}

/** A property of a DTO. A nested DTO is flattened: each of its properties is a field with a longer path. */
export interface Field {
  readonly path: readonly string[];
  /** The name of its input, such as `address[zip]`. */
  readonly name: string;
  /** The property's type, or for a list the type of its items. `other` means that no input can be generated. */
  readonly type: 'string' | 'number' | 'boolean' | 'date' | 'other';
  readonly isList: boolean;
  readonly isRequired: boolean;
  readonly choices: readonly Choice[] | undefined;
  readonly rules: readonly Rule[];
  /** From Swagger's `@ApiProperty({ example })`. */
  readonly example: string | undefined;
}

export interface Dto {
  readonly fields: readonly Field[];
  /** Whether `new` takes no arguments. */
  readonly isConstructible: boolean;
}

/** The decorators of these packages are not validation rules. */
const NOT_VALIDATORS = /^(@nestjs\/|class-transformer$|typeorm$|@mikro-orm\/)/;

/** Reads a class with the type checker, which follows imports, base classes and mapped types such as `OmitType`. */
export function readDto(app: Application, path: string, className: string, newText?: string): Dto {
  const fileName = join(app.workspace, path);
  const options = compilerOptions(app);
  const host = ts.createCompilerHost(options, true);
  if (newText) host.readFile = (name) => (resolve(name) === fileName ? newText : ts.sys.readFile(name));
  const program = ts.createProgram([fileName], options, host);
  const checker = program.getTypeChecker();

  const file = program.getSourceFile(fileName);
  const declaration = file?.statements.filter(ts.isClassDeclaration).find(({ name }) => name?.text === className);
  if (!file || !declaration?.name) throw new Error(`${path} has no class ${className}.`);
  const [syntaxError] = program.getSyntacticDiagnostics(file);
  if (syntaxError)
    throw new Error(`${path} has a syntax error: ${ts.flattenDiagnosticMessageText(syntaxError.messageText, ' ')}`);

  const symbol = checker.getSymbolAtLocation(declaration.name);
  const constructors = symbol ? checker.getTypeOfSymbol(symbol).getConstructSignatures() : [];
  return {
    fields: fieldsOf(checker, [checker.getTypeAtLocation(declaration)]),
    isConstructible: constructors.some(({ parameters }) => parameters.every(isOptionalParameter)),
  };
}

function isOptionalParameter({ valueDeclaration: node }: ts.Symbol): boolean {
  return !node || !ts.isParameter(node) || Boolean(node.questionToken ?? node.initializer ?? node.dotDotDotToken);
}

/**
 * The project's compiler options, which are needed for its path aliases. A minimal `lib` and no `types` keep the
 * checker fast.
 */
function compilerOptions({ workspace, tsconfig }: Application): ts.CompilerOptions {
  const path = join(workspace, tsconfig);
  const json: unknown = ts.readConfigFile(path, (name) => ts.sys.readFile(name)).config;
  const { options } = ts.parseJsonConfigFileContent(json, { ...ts.sys, readDirectory: () => [] }, dirname(path));
  return { ...options, strictNullChecks: true, types: [], lib: ['lib.es5.d.ts'] };
}

/** `owners` is the class, and then each class that it is nested in. `parent` is the property that holds it. */
function fieldsOf(checker: ts.TypeChecker, owners: readonly [ts.Type, ...ts.Type[]], parent?: Field): Field[] {
  return propertiesOf(checker, owners[0]).flatMap((property) => {
    if (declarationsOf(property).length === 0) return [];
    const { field, nested } = readProperty(checker, owners[0], property, parent);
    return nested && !owners.includes(nested) ? fieldsOf(checker, [nested, ...owners], field) : [field];
  });
}

/** A class's properties, with the inherited ones first. */
function propertiesOf(checker: ts.TypeChecker, type: ts.Type): ts.Symbol[] {
  for (const clause of type.symbol?.declarations?.filter(ts.isClassDeclaration)[0]?.heritageClauses ?? []) {
    if (clause.token === ts.SyntaxKind.ExtendsKeyword && !type.getBaseTypes()?.some(isResolved))
      throw new Error(`The base class of ${type.symbol.name} cannot be found. Is its package installed?`);
  }
  const inherited = (type.getBaseTypes() ?? []).flatMap((base) => propertiesOf(checker, base));
  const names = new Set([...inherited, ...type.getProperties()].map(({ name }) => name));
  return [...names].flatMap((name) => type.getProperty(name) ?? []);
}

function isResolved(type: ts.Type): boolean {
  return !(type.flags & ts.TypeFlags.Any);
}

/**
 * A property, followed by the property of the same name in each base class. A redeclared property inherits their rules.
 */
function withInherited(owner: ts.Type, property: ts.Symbol): ts.Symbol[] {
  const inherited = (owner.getBaseTypes() ?? []).flatMap((base) => {
    const same = base.getProperty(property.name);
    return same ? withInherited(base, same) : [];
  });
  return [property, ...inherited];
}

/** The declarations of a public property. The list is empty for a method, an accessor or a non-public property. */
function declarationsOf(property: ts.Symbol): ts.PropertyDeclaration[] {
  return (property.declarations ?? []).filter(ts.isPropertyDeclaration).filter((node) => {
    const isHidden = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier;
    return !isHidden && !ts.isPrivateIdentifier(node.name);
  });
}

/** Whether `PartialType` has made the property optional, which adds `@IsOptional()` at run time. */
function isPartial(property: ts.Symbol): boolean {
  const isOptional = Boolean(property.flags & ts.SymbolFlags.Optional);
  return isOptional && !declarationsOf(property).some(({ questionToken }) => questionToken);
}

function readProperty(
  checker: ts.TypeChecker,
  owner: ts.Type,
  property: ts.Symbol,
  parent: Field | undefined,
): { field: Field; nested: ts.Type | undefined } {
  const lineage = withInherited(owner, property);
  const decorators = [...new Set(lineage.flatMap(declarationsOf))].flatMap(decoratorCalls).map((call) => ({
    call,
    ...(importOf(call.getSourceFile(), calledName(call)) ?? { name: calledName(call), from: '' }),
  }));
  const argumentOf = (pattern: RegExp) => decorators.find(({ name }) => pattern.test(name))?.call.arguments[0];
  const optionOf = (pattern: RegExp, key: string) => {
    const node = propertyOf(argumentOf(pattern), key);
    return node && constantOf(checker, node)?.toString();
  };
  const rules = decorators
    .filter(({ from }) => !NOT_VALIDATORS.test(from))
    .map(({ name, call }) => ({ name, args: call.arguments.map((each) => constantOf(checker, each)) }));

  const declared = checker.getTypeOfSymbol(property);
  const present = checker.getNonNullableType(declared);
  const isList = checker.isArrayType(present);
  const item = (isList && present.getNumberIndexType()) || present;
  const members = item.isUnion() ? item.types : [item];

  // The rules decide whether an empty input passes, whatever the type says.
  const isOptional =
    rules.length > 0
      ? lineage.some(isPartial) || rules.some(({ name }) => /^(IsOptional|ValidateIf)$/.test(name))
      : declared !== present;
  const allowed = argumentOf(/^Is(Enum|In)$/);
  const key = optionOf(/^Expose$/, 'name') ?? property.name;
  return {
    field: {
      path: [...(parent?.path ?? []), property.name],
      name: parent ? `${parent.name}[${key}]` : key,
      type: typeOf(members),
      isList,
      isRequired: !isOptional && (parent?.isRequired ?? true),
      choices: (allowed && choicesOfArgument(checker, allowed)) ?? choicesOfTypes(members),
      rules,
      example: optionOf(/^ApiProperty/, 'example'),
    },
    nested: !isList && item.isClass() && rules.some(({ name }) => name === 'ValidateNested') ? item : undefined,
  };
}

function typeOf(members: readonly ts.Type[]): Field['type'] {
  const are = (flags: ts.TypeFlags) => members.every((member) => member.flags & flags);
  const isDate = (member: ts.Type) => member.getSymbol()?.name === 'Date';
  if (are(ts.TypeFlags.BooleanLike)) return 'boolean';
  if (are(ts.TypeFlags.NumberLike)) return 'number';
  if (members.every(isDate)) return 'date';
  return members.some((member) => member.flags & ts.TypeFlags.StringLike) ? 'string' : 'other';
}

export function ruleOf({ rules }: Field, ...names: string[]): Rule | undefined {
  return rules.find(({ name }) => names.includes(name));
}

/**
 * A numeric argument of one of the field's rules.
 *
 * @param positions For each rule's name, the index of the argument, as in `{ MaxLength: 0, Length: 1 }`.
 */
export function boundOf(field: Field, positions: Readonly<Record<string, number>>): number | undefined {
  const values = Object.entries(positions).map(([name, position]) => ruleOf(field, name)?.args[position]);
  return values.find((value) => typeof value === 'number');
}
