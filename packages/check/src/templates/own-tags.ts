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
  readonly tags: string[] = [];

  constructor(private readonly blockStart = '{%') {}

  /** Learns the tags of a template before it is parsed, and says whether it has any. */
  learn(source: string): boolean {
    const names = source
      .split(this.blockStart)
      .slice(1)
      .flatMap((rest) => /^-?\s*([\w$]+)/.exec(rest)?.[1] ?? []);
    const own = names.filter((name) => !STOCK_TAGS.has(name));
    this.tags.push(...new Set(own.filter((name) => !this.tags.includes(name))));
    return own.length > 0;
  }

  parse(parser: TagParser, nodes: { CallExtension: new (extension: object, method: string) => object }): object {
    for (let token = parser.nextToken(); token && token.type !== 'block-end';) token = parser.nextToken();
    return new nodes.CallExtension(this, 'run');
  }
}
