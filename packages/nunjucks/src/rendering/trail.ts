/** A template that has been started, with the tag that led to it. */
export interface Trail {
  readonly file: string;
  /** The site of the tag. */
  readonly tag: number;
  readonly depth: number;
  /** The template that contains the tag, or `undefined` for the page itself. */
  readonly outer: Trail | undefined;
  /** The template that the page started before this one. */
  readonly previous: Trail | undefined;
}

/**
 * The sites of the tags that led to `file`, from the page inwards. A macro runs after its template has ended, so if
 * `file` is not among the `running` templates, all started templates are searched, from the `latest` back.
 */
export function tagsTo(file: string, running: Trail | undefined, latest: Trail | undefined): number[] {
  let trail = running;
  while (trail && trail.file !== file) trail = trail.outer;
  trail ??= latest;
  while (trail && trail.file !== file) trail = trail.previous;
  const tags: number[] = [];
  for (; trail?.outer; trail = trail.outer) tags.push(trail.tag);
  return tags.reverse();
}
