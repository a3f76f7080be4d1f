/*
 * An Express engine reads its own files as UTF-8, and does not say which partials and layouts it has read. So when a
 * page has garbled text or a byte-order mark, this file searches the template folders for the file that it came from.
 *
 * Each plainer rule gives a wrong result:
 * - Refusing every page while some file in the folder is not UTF-8 breaks a site over a file that it never uses.
 * - Refusing every page with garbled text lets a visitor break a page by posting such text.
 * - Removing every byte-order mark from the page changes the visitors' text as well.
 */
import { readFileSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { ENOUGH_TO_SUGGEST, listFiles } from '../files/list-files.js';
import { checkUtf8, isUtf8Text, MAX_TEMPLATE_BYTES, notUtf8 } from '../files/read-template.js';

const BYTE_ORDER_MARK = '\ufeff';
/** The characters that appear when a file in another encoding is read as UTF-8. */
const GARBLED = /[\0\ufffd]/;
/** The extensions of files that templates commonly include, apart from their own. */
const INCLUDED = ['.html', '.hbs', '.svg', '.css'];

/** The files of a folder that do not read as plain UTF-8. */
interface Survey {
  /** Each file in another encoding, with the garbled words by which its text can be recognized. */
  readonly garbled: { readonly file: string; readonly words: readonly string[] }[];
  /** For each file with a byte-order mark, the text that follows the mark up to the first tag. */
  readonly marked: string[];
}

/** Checks the encoding of the files that one Express engine reads, and removes their byte-order marks from a page. */
export class EngineFiles {
  readonly #checked = new Set<string>();
  readonly #surveys = new Map<string, Survey>();

  /** Without `reload`, each file is checked once and the folders are searched once. */
  constructor(
    private readonly folders: readonly string[],
    private readonly reload: boolean,
  ) {}

  /** The files that the template in `file` might include or extend. */
  partsOf(file: string): string[] {
    const extensions = [extname(file), ...INCLUDED];
    return this.folders.flatMap((folder) =>
      listFiles(folder, ENOUGH_TO_SUGGEST)
        .filter((name) => extensions.includes(extname(name)))
        .map((name) => join(folder, name)),
    );
  }

  /** Throws unless the file is UTF-8. */
  checkTemplate(file: string): void {
    if (this.#checked.has(file)) return;
    checkUtf8(file);
    if (!this.reload) this.#checked.add(file);
  }

  /** Throws if `text`, the output or error message of the template in `file`, holds a garbled part. */
  checkParts(file: string, text: string): void {
    if (!GARBLED.test(text)) return;
    const found = this.#survey(file).garbled.find(({ words }) => words.some((word) => text.includes(word)));
    if (found) throw notUtf8(found.file);
  }

  /** The output of the template in `file`, without the byte-order marks of that file and of its parts. */
  withoutMarks(file: string, text: string): string {
    if (!text.includes(BYTE_ORDER_MARK)) return text;
    const { marked } = this.#survey(file);
    return text.replace(/\ufeff/g, (mark, at: number) =>
      at === 0 || marked.some((start) => text.startsWith(start, at + 1)) ? '' : mark,
    );
  }

  /** A warning if checked output still shows signs of another encoding, whose source is then unknown. */
  warningFor(file: string, text: string): string | undefined {
    if (!GARBLED.test(text) && !text.includes(BYTE_ORDER_MARK)) return undefined;
    return (
      `The output of ${file} has garbled text or a byte-order mark that is in no file under ${this.folders.join(', ')}. ` +
      'Unless it came from the model, save the partials that are kept elsewhere as UTF-8 without a mark.'
    );
  }

  #survey(file: string): Survey {
    const survey = this.#surveys.get(extname(file)) ?? surveyOf(this.partsOf(file));
    if (!this.reload) this.#surveys.set(extname(file), survey);
    return survey;
  }
}

function surveyOf(files: readonly string[]): Survey {
  const survey: Survey = { garbled: [], marked: [] };
  for (const file of files) {
    const bytes = readIfPossible(file);
    const text = bytes.toString();
    if (!isUtf8Text(bytes)) survey.garbled.push({ file, words: garbledWords(text) });
    else if (text.startsWith(BYTE_ORDER_MARK)) survey.marked.push(text.slice(1, 40).split(/<%|\{[{%]|\s/)[0] ?? '');
  }
  return survey;
}

/** Pieces of the garbled text, each short enough to be found even in the excerpt that a syntax error quotes. */
function garbledWords(text: string): string[] {
  // UTF-16 has a NUL beside every ASCII character.
  const pattern = text.includes('\0') ? /(?:[^\0\n]\0){2}/g : /[a-z]{0,4}\ufffd[a-z]{0,4}/gi;
  return [...new Set(text.match(pattern))];
}

/** A template's bytes; none if it cannot be read. */
function readIfPossible(file: string): Buffer {
  try {
    if (statSync(file).size <= MAX_TEMPLATE_BYTES) return readFileSync(file);
  } catch {
    // The engine could not have read it either, so it is not the file that is looked for.
  }
  return Buffer.alloc(0);
}
