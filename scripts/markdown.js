// Reads the parts of a page of the manual that the checks need.
const FENCE = /^ *```(\w*)\n(.*?)^ *```/gms;
const FILE_COMMENT = /^(?:\/\/|\/\*|\{#) ((?:src|test|views|public)\/\S+)(?: \*\/| #\})?\n/;

/** Each fenced block, with the line of its fence. It has a `file` if its first line is a comment with only that path. */
export function codeBlocks(text) {
  return [...text.matchAll(FENCE)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    line: text.slice(0, index).split('\n').length,
    file: FILE_COMMENT.exec(code)?.[1],
  }));
}

/** Each second-level heading, with the text from there to the next. */
export function sections(text) {
  const [, ...parts] = text.split(/^## /m);
  return parts.map((part) => ({ heading: part.slice(0, part.indexOf('\n')), text: part }));
}

/** The targets of the page's links and images, except those with a scheme. */
export function localLinks(text) {
  const prose = text.replace(FENCE, '').replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/\]\((?!\w+:)([^)\s]+)\)/g)].map(([, target]) => target);
}

/** The anchors that GitHub gives to the page's headings. A repeated one is numbered from 1. */
export function anchors(text) {
  const slugs = [...text.replace(FENCE, '').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, at) => {
    const earlier = slugs.slice(0, at).filter((each) => each === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}
