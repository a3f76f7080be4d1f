import { assignModel, type Model } from '#core';

/**
 * Copies a model, and the copies of it, for filters that read `this.ctx`. Copying without running getters
 * is slow, so it checks once whether the model has any, and otherwise uses a spread.
 */
export class ModelCopier {
  #isPlain: boolean | undefined;

  constructor(
    private readonly model: Model | undefined,
    private readonly defaults?: Model,
  ) {}

  /** A new object with the values of `top`, and the values of `below` for the keys that `top` lacks. */
  copy(top: Model | undefined, below?: Model): Model {
    this.#isPlain ??= isPlain(this.model) && isPlain(this.defaults);
    if (!this.#isPlain) return assignModel(assignModel({}, below), top);
    return below ? { ...below, ...top } : { ...top };
  }
}

function isPlain(model: Model = {}): boolean {
  const prototype = Object.getPrototypeOf(model) as object | null;
  if (prototype && Object.getPrototypeOf(prototype)) return false;
  return Object.keys(model).every((key) => 'value' in (Object.getOwnPropertyDescriptor(model, key) ?? {}));
}
