/**
 * `instanceof`, for a class that the ESM and CommonJS builds each have a copy of.
 *
 * @param brand The registered symbol that instances of either copy have; `false` when `type` is a user's subclass.
 */
export function isOfClass(value: unknown, type: { prototype: object }, brand: symbol | false): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return brand ? brand in value : Object.prototype.isPrototypeOf.call(type.prototype, value);
}
