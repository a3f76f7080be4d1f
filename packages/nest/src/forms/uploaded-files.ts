import { isRecord } from '#core';

/**
 * Flattens `request.file` or `request.files`, which is a file, a list of files, or an object with a list for each
 * field.
 */
export function filesIn(value: unknown): Record<string, unknown>[] {
  const isByField = isRecord(value) && typeof value.fieldname !== 'string';
  const files: unknown[] = isByField ? Object.values(value) : [value];
  return files.flat().filter(isRecord);
}
