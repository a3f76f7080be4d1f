import { anyMemberOf, itemsOf } from '../values/members.js';
import { listOf, NUMBER, TEXT, union, UNKNOWN, type Value } from '../values/value.js';

type Result = (input: Value, rest: readonly Value[]) => Value;

/** A plain object has no items of a known type, so `itemsOf` gives anything for it. */
const sameItems: Result = (input) => listOf(itemsOf(input));

const RESULTS: [names: string, result: Result][] = [
  ['capitalize center dump e escape forceescape indent join json lower nl2br replace safe string', () => TEXT],
  ['striptags title trim truncate upper urlencode urlize', () => TEXT],
  ['abs float int length round sum wordcount', () => NUMBER],
  ['first last random', itemsOf],
  ['list reject rejectattr select selectattr sort', sameItems],
  ['reverse', (input) => input],
  ['d default', (input, [fallback = []]) => union([input, fallback])],
  ['batch slice', (input, [, filler = []]) => listOf(listOf(union([itemsOf(input), filler])))],
  ['dictsort', (input) => listOf(listOf(union([TEXT, anyMemberOf(input)])))],
  [
    'groupby',
    (input) => [{ kind: 'dictionary', entries: new Map(), spreads: [], isOpen: true, others: listOf(itemsOf(input)) }],
  ],
];

const BY_NAME = new Map(RESULTS.flatMap(([names, result]) => names.split(' ').map((name) => [name, result] as const)));

/** The filters that the option `helpers` adds. */
export const HELPER_FILTERS = ['date', 'number'];

/** What a built-in filter gives, or `undefined` if there is none of that name. */
export function builtInResult(name: string, [input = UNKNOWN, ...rest]: readonly Value[]): Value | undefined {
  return BY_NAME.get(name)?.(input, rest);
}
