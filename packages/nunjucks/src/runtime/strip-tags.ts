/** What Nunjucks' `striptags` gives, in linear time. */
export function stripTags(html: string, keepLines: boolean): string {
  const text = removeMarkup(html).trim();
  if (!keepLines) return text.replace(/\s+/g, ' ');
  // With the runs of spaces shortened first, trimming the lines has nothing to backtrack over.
  return text
    .replace(/ {2,}/g, ' ')
    .replace(/^ | $/gm, '')
    .replaceAll('\r\n', '\n')
    .replace(/\n{3,}/g, '\n\n');
}

function removeMarkup(html: string): string {
  const opening = /<\/?[a-z][a-z0-9]*\b|<!--/gi;
  // A `<` after the last `>` opens no tag. Knowing where that is saves a search to the end of the text for each `<`.
  const lastClosers = { '>': html.lastIndexOf('>'), '-->': html.lastIndexOf('-->') };
  let text = '';
  let copied = 0;
  for (let match = opening.exec(html); match; match = opening.exec(html)) {
    const closer = match[0] === '<!--' ? '-->' : '>';
    if (lastClosers[closer] < opening.lastIndex) continue;
    text += html.slice(copied, match.index);
    copied = opening.lastIndex = html.indexOf(closer, opening.lastIndex) + closer.length;
  }
  return text + html.slice(copied);
}
