import { posix } from 'node:path';
import ts from 'typescript';
import { isWithin, type Application, type ClassLocation } from '../project/application.js';
import type { Names } from './names.js';

/**
 * Finds the resource's DTO. It tries `create-<name>.dto.ts` in the resource's folder, then that file anywhere in the
 * application, and then any `create-*.dto.ts` in a folder named after the resource. Throws if one step finds two files.
 */
export function findDto({ sources }: Application, folder: string, names: Names): ClassLocation | undefined {
  const all = sources.filter(({ fileName }) => /^create-.+\.dto\.ts$/.test(posix.basename(fileName)));
  const fileNames = [names.singularFile, names.file].map((name) => `create-${name}.dto.ts`);
  const named = all.filter(({ fileName }) => fileNames.includes(posix.basename(fileName)));
  const isNear = ({ fileName }: ts.SourceFile) => isWithin(fileName, folder);
  const others = posix.basename(folder) === names.file ? all.filter(isNear) : [];

  const [file, second] = [named.filter(isNear), named, others].find((files) => files.length > 0) ?? [];
  if (!file) return undefined;
  if (second) {
    const wanted = posix.join(folder, 'dto', `create-${names.singularFile}.dto.ts`);
    throw new Error(`Both ${file.fileName} and ${second.fileName} could be the DTO. Move the right one to ${wanted}.`);
  }
  return { path: file.fileName, name: classIn(file, `Create${names.singularClass}Dto`) };
}

/**
 * The DTO's class: the one with the usual name, or else the last exported class. Classes that a DTO nests or extends
 * must be declared before it.
 */
function classIn(file: ts.SourceFile, usualName: string): string {
  const exported = file.statements
    .filter(ts.isClassDeclaration)
    .filter((node) => (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.ExportDefault) === +ts.ModifierFlags.Export)
    .flatMap(({ name }) => name?.text ?? []);
  const name = exported.includes(usualName) ? usualName : exported.at(-1);
  if (!name) throw new Error(`${file.fileName} must have an "export class" to take the fields from.`);
  return name;
}
