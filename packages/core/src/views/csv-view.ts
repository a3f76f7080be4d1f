import { setImmediate } from 'node:timers/promises';
import { checkOptions, invalidOption, type Rules } from '../base/check-options.js';
import { describeValue, quote } from '../base/describe.js';
import { markHandled, type Model } from '../base/model.js';
import { didYouMean } from '../base/near-name.js';
import { is } from '../base/rules.js';
import { StatusError, ViewResolutionError } from '../base/view-resolution-error.js';
import type { ViewExchange } from '../contracts/view-exchange.js';
import { ROLE, type View } from '../contracts/view.js';
import { findExchange } from '../request/exchange.js';
import { toCell, type Cell } from './csv-cell.js';

/** The options of {@link CsvView}. */
export interface CsvViewOptions<Row = Model> {
  /** The key of the model that holds the rows: an array, or any other iterable, asynchronous ones too. */
  readonly rows: string;
  /** For each heading, the name of a property of the row, or a function that is given the row. */
  readonly columns: Readonly<Record<string, NoInfer<keyof Row & string> | ((row: Row) => unknown)>>;
}

const RULES: Rules<CsvViewOptions> = { rows: is.text, columns: is.recordOf(is.either(is.text, is.function)) };

/** Other requests get a turn after this many rows. */
const BATCH_SIZE = 1000;

/**
 * Writes rows of the model as CSV, in UTF-8 with a byte-order mark. Text is quoted, and gets an apostrophe in front if
 * a spreadsheet would run it as a formula.
 *
 * @example
 * ```ts
 * const csv = new CsvView<Book>({ rows: 'books', columns: { Title: 'title', Price: (book) => book.cents / 100 } });
 * return new ModelAndView(csv, { books }, { download: 'books.csv' });
 * ```
 */
export class CsvView<Row = Model> implements View {
  /** @internal */
  readonly [ROLE] = 'data';
  /** The media type that is sent, and offered in content negotiation. */
  readonly contentType: string = 'text/csv; charset=utf-8';
  private readonly rows: string;
  private readonly columns: readonly [heading: string, column: string | ((row: never) => unknown)][];

  /** @throws `INVALID_OPTION` for an option that is missing, unknown or of the wrong type. */
  constructor(options: CsvViewOptions<Row>) {
    checkOptions(new.target.name, options, RULES, new.target === CsvView);
    this.rows = options.rows;
    this.columns = Object.entries(options.columns ?? {});
    if (!this.rows || this.columns.length === 0) {
      throw invalidOption(`${new.target.name} needs "rows", a key of the model, and at least one of "columns".`);
    }
  }

  /** Sends the whole file once every row is written, so a failure gives an error response and never half a file. */
  async render(model: Model, exchange: ViewExchange): Promise<void> {
    const own = findExchange(exchange);
    const rows = this.rowsIn(model);
    const { stringify } = await import('csv-stringify/sync');
    // In a single column, an empty cell would be a blank line, which readers skip.
    const quoting = { quoted_string: true, ...(this.columns.length === 1 && { quoted_empty: true }) };
    const write = (records: Cell[][]): string => stringify(records, { ...quoting, record_delimiter: 'windows' });

    // The byte-order mark tells Excel that the file is UTF-8.
    let text = '\ufeff';
    let batch = [this.columns.map(([heading]) => toCell(heading) ?? null)];
    let count = 0;
    let firstRow: unknown;
    // The columns that name a property which no row has had so far.
    let unseen = this.columns.filter((entry): entry is [string, string] => typeof entry[1] === 'string');
    for await (const row of rows) {
      batch.push(this.cellsOf(row, ++count));
      unseen = unseen.filter(([, property]) => !(property in (row as object)));
      firstRow ??= row;
      if (batch.length < BATCH_SIZE) continue;
      text += write(batch);
      batch = [];
      await setImmediate();
      // Leaving the loop also closes a database's cursor. A `StatusError` is not logged.
      if (own?.port.closed) throw new StatusError(500, 'NOTHING_SENT', 'The client left before its CSV was written.');
    }
    for (const [heading, property] of count > 0 ? unseen : []) {
      own?.runtime.warnOnce(this.emptyColumnWarning(heading, property, firstRow as object));
    }
    exchange.send(text + write(batch));
  }

  private rowsIn(model: Model): Iterable<unknown> | AsyncIterable<unknown> {
    const rows = model[this.rows];
    if (typeof rows === 'object' && rows !== null && (Symbol.iterator in rows || Symbol.asyncIterator in rows)) {
      return rows as Iterable<unknown> | AsyncIterable<unknown>;
    }
    const hint = this.rows in model ? '' : didYouMean(this.rows, Object.keys(model));
    throw invalid(`needs a list under the model's key ${quote(this.rows)}, not ${describeValue(rows)}.${hint}`);
  }

  private emptyColumnWarning(heading: string, property: string, row: object): string {
    return (
      `CsvView's column ${quote(heading)} is empty, because no row of ${quote(this.rows)} has the property ` +
      `${quote(property)}.${didYouMean(property, Object.keys(row))} ` +
      'For a nested or an optional property, give the column a function.'
    );
  }

  private cellsOf(row: unknown, number: number): Cell[] {
    return this.columns.map(([heading, column]) => {
      if (typeof column === 'string' && (typeof row !== 'object' || row === null)) {
        throw invalid(`cannot read ${quote(column)} of row ${number}, which is ${describeValue(row)}.`);
      }
      const value = markHandled(typeof column === 'string' ? (row as Model)[column] : column(row as never));
      const cell = toCell(value);
      if (cell !== undefined) return cell;
      throw invalid(
        `cannot write ${describeValue(value)} in the column ${quote(heading)} of row ${number}. ` +
          'Give the column a function that returns text, a number, a boolean, a date or null.',
      );
    });
  }
}

function invalid(problem: string): ViewResolutionError {
  return new ViewResolutionError('INVALID_RESULT', `CsvView ${problem}`);
}
