import type TS from 'typescript';
import type { Value } from '../values/value.js';

/** Variables that templates get from somewhere other than their handler, with the code that gives them. */
export interface Layer {
  readonly node: TS.Node;
  readonly value: Value;
}
