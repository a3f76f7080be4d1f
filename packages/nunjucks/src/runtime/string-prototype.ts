/**
 * Nunjucks makes `String.prototype` the prototype of its `SafeString`, at which V8 turns it into a hash table and
 * string methods slow down in the whole process. V8 turns it back once property reads go through it as a prototype.
 */
export function restoreStringPrototype(): void {
  function Probe(): void {}
  Probe.prototype = String.prototype;
  const probe = new (Probe as unknown as new () => { absent?: unknown })();
  const read = (): unknown => probe.absent;
  for (let i = 0; i < 20; i++) read();
}
