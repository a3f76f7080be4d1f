import { assignModel, type Model } from '#core';

/**
 * Copies a model, and the copies of it, for filters that read `this.ctx`. Getters must stay unread, which makes for a
 * slow copy, so it finds out once whether there are any.
 */
export class ModelCopier {
  #isPlain: boolean | undefined;

  constructor(
    private readonly model: Model | undefined,
    private readonly defaults?: Model,
  ) {}

  /** A new object with the values of `top`, and those of `below` that it does not have. */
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
