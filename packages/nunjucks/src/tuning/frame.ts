import type { Frame } from '../internals.js';

/**
 * Nunjucks' scope, kept in an array. A scope has few variables and their names are interned, so a scan beats a hash
 * table that must first be allocated. As in Nunjucks, a variable that is `undefined` counts as not set.
 */
export class ArrayFrame implements Frame {
  topLevel = false;
  /** Names and values in turn. */
  private readonly slots: unknown[] = [];

  constructor(
    private readonly parent?: ArrayFrame,
    private readonly isolateWrites?: boolean,
  ) {}

  push(isolateWrites?: boolean): ArrayFrame {
    return new ArrayFrame(this, isolateWrites);
  }

  pop(): ArrayFrame | undefined {
    return this.parent;
  }

  lookup(name: string): unknown {
    let value = this.own(name);
    for (let frame = this.parent; value === undefined && frame !== undefined; frame = frame.parent) {
      value = frame.own(name);
    }
    return value;
  }

  /** With `resolveUp`, writes to the nearest scope that has the name. Only this scope's isolation is heeded. */
  set(name: string, value: unknown, resolveUp?: boolean): void {
    const { slots } = this;
    const at = this.indexOf(name);
    if (resolveUp === true && this.isolateWrites !== true && (at === -1 || slots[at] === undefined)) {
      for (let frame = this.parent; frame !== undefined; frame = frame.parent) {
        const outer = frame.indexOf(name);
        if (outer === -1 || frame.slots[outer] === undefined) continue;
        frame.slots[outer] = value;
        return;
      }
    }
    if (at === -1) slots.push(name, value);
    else slots[at] = value;
  }

  /** Updates `loop`. It stays one object for the whole loop, since a template can hold on to it or replace it. */
  setLoop(index: number, length: number): void {
    const loop = this.own('loop') as Record<string, unknown> | undefined;
    const revindex = length - index;
    const first = index === 0;
    const last = index === length - 1;
    if (!loop) {
      this.set('loop', { index: index + 1, index0: index, revindex, revindex0: revindex - 1, first, last, length });
      return;
    }
    loop.index = index + 1;
    loop.index0 = index;
    loop.revindex = revindex;
    loop.revindex0 = revindex - 1;
    loop.first = first;
    loop.last = last;
    loop.length = length;
  }

  private own(name: string): unknown {
    const at = this.indexOf(name);
    return at === -1 ? undefined : this.slots[at];
  }

  /** The index of the value. */
  private indexOf(name: string): number {
    const { slots } = this;
    for (let i = 0; i < slots.length; i += 2) if (slots[i] === name) return i + 1;
    return -1;
  }
}
