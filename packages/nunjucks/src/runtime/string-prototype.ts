/**
 * Nunjucks makes `String.prototype` the prototype of its `SafeString`, so V8 stores it as a hash table and string
 * methods slow down in the whole process. A few reads through an object that inherits from it make it fast again.
 */
export function restoreStringPrototype(): void {
  function Probe(): void {}
  Probe.prototype = String.prototype;
  const probe = new (Probe as unknown as new () => { absent?: unknown })();
  const read = (): unknown => probe.absent;
  for (let i = 0; i < 20; i++) read();
}
