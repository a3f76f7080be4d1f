import type { Application } from '../sites/read-application.js';
import { keysOf, memberOf, merge, settle } from '../values/members.js';
import {
  dictionaryOf,
  functionOf,
  listOf,
  MISS,
  NUMBER,
  OPEN,
  UNKNOWN,
  type Lookup,
  type Value,
} from '../values/value.js';
import type { Given } from './scope.js';

const BUILT_IN = dictionaryOf([
  ['range', functionOf(listOf(NUMBER))],
  ['cycler', functionOf(UNKNOWN)],
  ['joiner', functionOf(UNKNOWN)],
]);

/** Nunjucks has no such literals, so each is an undefined variable. That is what their users want. */
const UNDEFINED = ['undefined', 'None', 'False'];

/** Lays a page's model over the application's other variables, as the library and Express do. */
export class Variables {
  /** What a template sees that is imported without context. */
  readonly withoutModel: Given;
  readonly #ofPages: Given;

  constructor(private readonly application: Application) {
    const { globals, helpers, locals, intercepted } = application;
    this.withoutModel = this.#layered(false, [globals, helpers, BUILT_IN]);
    this.#ofPages = this.#layered(true, [intercepted, locals, globals, helpers, BUILT_IN]);
  }

  withModel(given: Value): Given {
    // The entries of a `Map` become the variables, and its type does not name them.
    const model = given.flatMap((each) => (each.kind === 'typed' && each.shape.items() ? UNKNOWN : [each]));
    const below = this.#ofPages;
    const lookUp = (name: string): Lookup => {
      const each = model.map((alternative) => memberOf([alternative], name));
      const isAlwaysThere = each.length > 0 && each.every(({ verdict }) => verdict === 'hit');
      const others = isAlwaysThere ? hitsIn([this.application.intercepted], name) : [below.lookUp(name)];
      const isInModel = each.some(({ verdict }) => verdict === 'hit');
      const { verdict, value } = merge([...each, ...others.filter((other) => !isInModel || other.verdict === 'hit')]);
      return { verdict, value: settle(value) };
    };
    return { hasModel: true, lookUp: remembering(lookUp), names: () => [...keysOf(model), ...below.names()] };
  }

  #layered(hasModel: boolean, layers: readonly Value[]): Given {
    const lookUp = (name: string): Lookup => {
      const hits = hitsIn(layers, name);
      if (hits.length > 0) return merge(hits);
      if (UNDEFINED.includes(name)) return { verdict: 'hit', value: [] };
      const isOpen = layers.some((layer) => memberOf(layer, name).verdict === 'open');
      return isOpen || this.application.untypedKeys.has(name) ? OPEN : MISS;
    };
    return { hasModel, lookUp: remembering(lookUp), names: () => layers.flatMap(keysOf) };
  }
}

function hitsIn(layers: readonly Value[], name: string): Lookup[] {
  return layers
    .flatMap((layer) => layer.map((each) => memberOf([each], name)))
    .filter(({ verdict }) => verdict === 'hit');
}

function remembering(lookUp: (name: string) => Lookup): (name: string) => Lookup {
  const known = new Map<string, Lookup>();
  return (name) => {
    if (!known.has(name)) known.set(name, lookUp(name));
    return known.get(name) as Lookup;
  };
}
