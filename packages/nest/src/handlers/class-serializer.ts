import type { ClassSerializerInterceptor, ExecutionContext } from '@nestjs/common';
import { isPlain, type Model } from '#core';
import { serializerOptionsOf } from '../nest-internals.js';
import { isModel } from './page-of.js';

/** Gives a model with a `ClassSerializerInterceptor`'s rules applied. */
export type Serialize = (model: Model) => Model;

/** What one `ClassSerializerInterceptor` does on one route. */
export interface SerializerRules {
  readonly serialize: Serialize;
  /** Whether `'excludeAll'` has left nothing of a plain model, which has no class to expose its keys. */
  emptied(model: unknown, serialized: unknown): boolean;
}

export function rulesOf(serializer: ClassSerializerInterceptor, context: ExecutionContext): SerializerRules {
  const options = (): ReturnType<typeof serializerOptionsOf> => serializerOptionsOf(serializer, context);
  const emptied: SerializerRules['emptied'] = (model, serialized) => {
    if (!isModel(model) || !isPlain(model) || !isModel(serialized) || Object.keys(serialized).length > 0) return false;
    const { strategy, type, excludePrefixes } = options();
    return strategy === 'excludeAll' && !type && !excludePrefixes;
  };
  const serialize: Serialize = (model) => {
    const whole = serializer.serialize(model, options()) as Model;
    if (!emptied(model, whole)) return whole;
    // An array is taken item by item, so each value of the model gets the rules of its own class.
    const values = serializer.serialize(Object.values(model), options()) as unknown[];
    return Object.fromEntries(Object.keys(model).map((key, index) => [key, values[index]]));
  };
  return { serialize, emptied };
}
