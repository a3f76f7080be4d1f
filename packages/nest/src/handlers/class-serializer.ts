import type { ClassSerializerInterceptor, ExecutionContext } from '@nestjs/common';
import type { Model } from '#core';
import { serializeWith } from '../nest-internals.js';
import { isPlain } from './page-of.js';

/** Gives a model with a `ClassSerializerInterceptor`'s rules applied. */
export type Serialize = (model: Model) => Model;

/** The rules that this interceptor has for this route. */
export function rulesOf(serializer: ClassSerializerInterceptor, context: ExecutionContext): Serialize {
  return (model) => {
    const whole = serializeWith(serializer, context, model) as Model;
    if (!wasEmptied(model, whole)) return whole;
    // An array is taken item by item, so each value of the model gets the rules of its own class.
    const values = serializeWith(serializer, context, Object.values(model)) as unknown[];
    return Object.fromEntries(Object.keys(model).map((key, index) => [key, values[index]]));
  };
}

/** Under `strategy: 'excludeAll'`, nothing is left of a plain object, which has no class to expose its keys. */
export function wasEmptied(model: Model, serialized: Model): boolean {
  return isPlain(model) && Object.keys(serialized).length === 0;
}
