import { inspect } from 'node:util';

/** Users' text for a message: quoted, on one line and short, so that it cannot forge or flood a log. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text);
}

/** Describes a value for an error message. An object's contents are left out, since they may be private. */
export function describeValue(value: unknown): string {
  return typeof value === 'string' ? quote(value) : inspect(value, { depth: -1, breakLength: Infinity });
}

export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message;
  return typeof message === 'string' ? message : describeValue(error);
}

/** Makes a path safe to print on one line of a log. */
export function printable(path: string): string {
  return JSON.stringify(path).slice(1, -1).replaceAll('\\\\', '\\');
}
