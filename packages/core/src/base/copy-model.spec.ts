import { expect, test } from '@jest/globals';
import { copyModel } from './copy-model.js';

class Basket {
  #count = 3;
  owner = 'ann';
  get count() {
    return this.#count;
  }
  get title() {
    return `${this.owner}'s basket`;
  }
  times(factor) {
    return this.#count * factor;
  }
}

test('a copy of an instance has its class and private fields, and its getters see the new values', () => {
  const basket = new Basket();
  const copy = copyModel(copyModel(basket), { owner: 'bob' });
  expect([copy.constructor, Object.keys(copy)]).toEqual([Basket, ['owner']]);
  expect([copy.count, copy.times(2), copy.title, basket.title]).toEqual([3, 6, "bob's basket", "ann's basket"]);
});

test('a copy of a frozen object can be changed, runs no getter, and treats __proto__ as a key', () => {
  const source = Object.defineProperty(JSON.parse('{ "__proto__": { "admin": true }, "a": 1 }'), 'lazy', {
    get: () => {
      throw new Error('read');
    },
  });
  const copy = Object.assign(copyModel(Object.freeze(source)), { a: 2 });
  expect([copy.a, source.a, copy.admin]).toEqual([2, 1, undefined]);
});
