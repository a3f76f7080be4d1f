import pluralize from 'pluralize';
import { camelCase, pascalCase, words } from '../project/words.js';

/** The spellings of a resource's name. The examples are for `admin/book-clubs`. */
export interface Names {
  /** `admin/book-clubs`: the URL, the folder of the views, and that of the code. */
  readonly path: string;
  /** `book-clubs` */
  readonly file: string;
  /** `book-club` */
  readonly singularFile: string;
  /** `AdminBookClubs` */
  readonly classPrefix: string;
  /** `BookClub` */
  readonly singularClass: string;
  /** `book club` */
  readonly one: string;
  /** `book clubs` */
  readonly many: string;
  /** `bookClub`, a template's variable. */
  readonly item: string;
  /** `bookClubs` */
  readonly items: string;
}

/**
 * Names that cannot be a template's variable: helpers and imports that the variable would hide, and Nunjucks' keywords.
 */
const RESERVED_NAMES = new Set(
  (
    'asset choices each fields form json locale notice route t url vite settings ' +
    'and caller cycler else false if in is joiner loop none not null or range super true'
  ).split(' '),
);

export function namesOf(name: string | undefined): Names {
  const folders = (name ?? '').split('/');
  if (!folders.every((folder) => /^[A-Za-z][\w-]*$/.test(folder))) {
    const given = name ? `"${name}" cannot name classes and URLs` : 'The pages need a name';
    throw new Error(`${given}. Use letters, digits and dashes, as in "books" or "admin/book-clubs".`);
  }
  // As in Nest's own generators, a capital starts a word and an underscore stays.
  const path = folders
    .join('/')
    .replace(/([a-z\d])([A-Z])/g, '$1-$2')
    .toLowerCase();
  const file = path.slice(path.lastIndexOf('/') + 1);
  // Nest's own generator of resources uses the same library, so the two agree on the name of the DTO.
  const singularFile = pluralize.singular(file);
  const plural = pluralize.plural(file);
  const [item, items] = [camelCase(singularFile), camelCase(plural)];
  return {
    path,
    file,
    singularFile,
    classPrefix: pascalCase(path),
    singularClass: pascalCase(singularFile),
    one: words(singularFile).join(' '),
    many: words(plural).join(' '),
    item: RESERVED_NAMES.has(item) ? `${item}Item` : item,
    items: RESERVED_NAMES.has(items) || items === item ? `${item}List` : items,
  };
}
