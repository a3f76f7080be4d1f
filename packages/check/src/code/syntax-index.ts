import type TS from 'typescript';
import type { Project } from '../project/project.js';

export type Call = TS.CallExpression | TS.NewExpression;

/** The nodes of the application's files that the check looks at, gathered in one pass. */
export interface SyntaxIndex {
  readonly calls: Call[];
  readonly assignments: TS.BinaryExpression[];
  /** Classes and interfaces. */
  readonly declarations: (TS.ClassLikeDeclaration | TS.InterfaceDeclaration)[];
  readonly strings: (TS.StringLiteralLike | TS.TemplateExpression)[];
  /** The members of object literals, by name. */
  readonly properties: Map<string, TS.ObjectLiteralElementLike[]>;
  readonly identifiers: Map<string, TS.MemberName[]>;
}

export function indexSyntax({ ts, files }: Project): SyntaxIndex {
  const index: SyntaxIndex = {
    calls: [],
    assignments: [],
    declarations: [],
    strings: [],
    properties: new Map(),
    identifiers: new Map(),
  };
  const { EqualsToken, LastAssignment } = ts.SyntaxKind;
  const visit = (node: TS.Node): void => {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node) || ts.isLiteralTypeNode(node)) return;
    if (ts.isMemberName(node)) append(index.identifiers, node.text, node);
    else if (ts.isCallOrNewExpression(node)) index.calls.push(node);
    else if (ts.isStringLiteralLike(node) || ts.isTemplateExpression(node)) index.strings.push(node);
    else if (ts.isClassLike(node) || ts.isInterfaceDeclaration(node)) index.declarations.push(node);
    else if (ts.isBinaryExpression(node)) {
      const { kind } = node.operatorToken;
      if (kind >= EqualsToken && kind <= LastAssignment) index.assignments.push(node);
    } else if (ts.isObjectLiteralExpression(node)) {
      for (const property of node.properties) {
        if (property.name && 'text' in property.name) append(index.properties, property.name.text, property);
      }
    }
    ts.forEachChild(node, visit);
  };
  for (const file of files) if (!file.fileName.endsWith('.json')) visit(file);
  return index;
}

/** Adds an item to the list under a key. */
export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
