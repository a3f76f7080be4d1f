import type { Extension } from 'nunjucks';

const STOCK_TAGS = new Set(
  ['if', 'for', 'block', 'macro', 'call', 'filter', 'set', 'switch', 'raw', 'verbatim']
    .flatMap((tag) => [tag, `end${tag}`])
    .concat('ifAsync asyncEach asyncAll endeach endall elif elseif else case default'.split(' '))
    .concat('extends include import from'.split(' ')),
);

interface TagParser {
  nextToken(): { readonly type: string } | null;
}

/**
 * Stands in for the application's extensions, which cannot be run. It takes every tag that Nunjucks does not have,
 * start and end tags alike, and skips the arguments.
 */
export class OwnTags implements Extension {
  tags: string[] = [];

  /** @param known The tags that the extensions start with, if they could be read. */
  constructor(
    private readonly known: readonly string[] | undefined,
    private readonly blockStart = '{%',
  ) {}

  /** The tags of a template that belong to extensions. */
  tagsIn(source: string): string[] {
    const names = source
      .split(this.blockStart)
      .slice(1)
      .flatMap((rest) => /^-?\s*([\w$]+)/.exec(rest)?.[1] ?? []);
    const own = names.filter((name) => !STOCK_TAGS.has(name));
    // Only an extension knows the tags that continue and end it. Where none starts, an unknown tag is a mistake.
    return own.some((name) => this.known?.includes(name) ?? true) ? own : [];
  }

  /** Nunjucks calls this before it parses any template. */
  readonly preprocess = (source: string): string => {
    this.tags = this.tagsIn(source);
    return source;
  };

  parse(parser: TagParser, nodes: { CallExtension: new (extension: object, method: string) => object }): object {
    for (let token = parser.nextToken(); token && token.type !== 'block-end';) token = parser.nextToken();
    return new nodes.CallExtension(this, 'run');
  }
}
