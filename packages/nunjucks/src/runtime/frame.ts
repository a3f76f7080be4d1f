import type { Frame } from '../internals.js';

const NO_NAMES: readonly string[] = [];
const NO_VALUES: unknown[] = [];

/**
 * The variables of a scope that an include, block or call block can see. The scope's own code uses them by index, and
 * other code by name, through the methods of Nunjucks' frame. As in Nunjucks, a variable that is `undefined` counts as
 * not set.
 */
export class SlotFrame implements Frame {
  topLevel = false;

  /** `names` is shared with every other frame of the scope. */
  constructor(
    readonly parent?: Frame,
    readonly isolateWrites = false,
    private names = NO_NAMES,
    private values = NO_VALUES,
  ) {}

  /**
   * Gives a template's top-level variables the first slots, and returns the frame in which to look up other names. That
   * is the parent, or this frame if it already has variables: a layout reuses the frame of the template that extends
   * it.
   */
  declare(names: readonly string[], values: unknown[]): Frame | undefined {
    const { names: earlierNames, values: earlierValues } = this;
    this.names = names;
    this.values = values;
    if (earlierNames.length === 0) return this.parent;
    earlierNames.forEach((name, index) => this.set(name, earlierValues[index]));
    return this;
  }

  push(isolateWrites?: boolean): SlotFrame {
    return new SlotFrame(this, isolateWrites);
  }

  pop(): Frame | undefined {
    return this.parent;
  }

  /** The value in this frame alone. */
  get(name: string): unknown {
    const { names } = this;
    for (let i = 0; i < names.length; i++) if (names[i] === name) return this.values[i];
    return undefined;
  }

  lookup(name: string): unknown {
    const value = this.get(name);
    return value !== undefined ? value : this.parent?.lookup(name);
  }

  /**
   * The nearest frame that has the name. As in Nunjucks, `isolateWrites` counts on this frame only, not on its parents.
   */
  resolve(name: string, forWrite?: boolean): Frame | undefined {
    if (this.get(name) !== undefined) return this;
    return forWrite && this.isolateWrites ? undefined : this.parent?.resolve(name);
  }

  set(name: string, value: unknown, resolveUp?: boolean): void {
    if (name.includes('.')) return this.setProperty(name, value, resolveUp);
    const owner = (resolveUp && this.resolve(name, true)) || this;
    if (owner !== this) return owner.set(name, value);
    const index = this.names.indexOf(name);
    if (index !== -1) {
      this.values[index] = value;
      return;
    }
    this.names = [...this.names, name];
    if (this.values === NO_VALUES) this.values = [value];
    else this.values.push(value);
  }

  /** `{% set "a.b" = 1 %}` sets a property, and creates any missing object along the path. */
  private setProperty(path: string, value: unknown, resolveUp?: boolean): void {
    const [name = '', ...keys] = path.split('.');
    const owner = (resolveUp && this.resolve(name, true)) || this;
    if (!owner.get(name)) owner.set(name, {});
    let target = owner.get(name) as Record<string, unknown>;
    const last = keys.pop() as string;
    for (const key of keys) target = (target[key] ||= {}) as Record<string, unknown>;
    target[last] = value;
  }
}
