/** Whether a relative path could lead out of the folder that it is read from, on any system. */
export function canEscape(path: string): boolean {
  return /(?:^|\/)\.\.(?:\/|$)|[\\\0]/.test(path);
}
