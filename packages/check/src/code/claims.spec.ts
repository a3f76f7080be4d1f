import { beforeAll, describe, expect, it } from '@jest/globals';
import { checkProject, STOCK } from '../../../../test/support/checked-project.js';

const SOURCE = `${STOCK}
import type { Stock } from './schema';
interface Author { surname: string }
interface Listing<Item> { items: Item[] }
interface Book { title: string; author: Author }
interface Review { stars: number }
interface Loan { due: string }
interface Shelf { floor: number }
interface Note { text: string }
class Member { card = 0 }
declare function request<Body>(url: string): Promise<{ body: Body }>;
declare function first<Item>(items: Item[]): Item;
declare const untyped: Promise<any>;
async function loadLoan(): Promise<Loan> { return untyped; }

declare const Query: () => ParameterDecorator;
declare const failure: Error;
export class Search {
  find(@Query() query: { term: string }) { res.render('page', { query, failure }); }
}

export async function show() {
  const books = (await request<Listing<Book>>('/books')).body.items;
  const shelf: Shelf = JSON.parse('');
  res.render('page', {
    books,
    shelf,
    ranked: books.map((book) => ({ ...book, rank: 1 })),
    merged: { ...shelf, wing: 'east' },
    reviews: JSON.parse('') as Review[],
    loan: await loadLoan(),
    note: first<Note>([{ text: '' }]),
    member: JSON.parse('') as Member,
    stock: JSON.parse('') as Stock,
  });
}`;

describe('a property that a type lacks', () => {
  let project: ReturnType<typeof checkProject>;
  beforeAll(() => {
    project = checkProject({
      'src/main.ts': SOURCE,
      'src/schema.ts': '// Generated from the schema of the warehouse.\nexport interface Stock { count: number }',
      'views/page.njk': '',
    });
  });
  const severitiesOf = (...reads: string[]) =>
    project
      .with({ 'views/page.njk': reads.map((read) => `{{ ${read} }}`).join('\n') })
      .problems.map(({ severity }) => severity);
  const UNDECLARED = ['shelf.aisle', 'shelf.capacity', 'shelf.material', 'shelf.inspected', 'shelf.building'];

  it('is an error in data from outside, while few are missing', () => {
    expect(severitiesOf(...UNDECLARED.slice(1), 'loan.capacity')).toEqual(Array(5).fill('error'));
  });

  it.each(['books[0]', 'books[0].author', 'ranked[0]', 'merged', 'reviews[0]', 'loan', 'shelf', 'query'])(
    'is a warning on %s, whose data comes from outside, when many are missing',
    (owner) => expect(severitiesOf(...UNDECLARED.slice(1), `${owner}.barcode`)).toEqual(Array(5).fill('warning')),
  );

  it.each(['note.barcode', 'member.barcode', 'stock.barcode', 'books.barcode', 'books[0].titel'])(
    'is an error in %s even then',
    (read) => expect(severitiesOf(...UNDECLARED, read).at(-1)).toBe('error'),
  );

  it('is legal on an Error', () => expect(severitiesOf('failure.status')).toEqual([]));
});
