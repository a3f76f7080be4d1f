/** A parameter's name, and the start of the regular expression that Fastify lets follow it. */
const CONSTRAINED = /:[$\p{ID_Continue}]+(?=\()/u;

/**
 * A route's path in the syntax of path-to-regexp, which is Express's. Fastify has a syntax of its own, and Nest accepts
 * some of Express 4's. path-to-regexp rejects each form that is rewritten here, so no valid path is changed.
 */
export function toStandardSyntax(path: string): string {
  return withoutConstraints(path)
    .replaceAll('::', '\\:')
    .replace(/\/(:[$\p{ID_Continue}]+)\?$/u, '{/$1}')
    .replace(/(?:\(\.\*\)|(?<!\\)\*)$/, '{*path}')
    .replace(/\/(?:\(\.\*\)|\*)(?=\/)|\/\+$/g, '/*path')
    .replace(/(?<!\\)[()[\]+?!]/g, '\\$&');
}

/** Turns `:id(^\d+)` into `:"id"`. Without the quotes, text after the expression would become part of the name. */
function withoutConstraints(path: string): string {
  const found = CONSTRAINED.exec(path);
  if (!found) return path;
  let end = found.index + found[0].length;
  for (let depth = 0; end < path.length; end++) {
    if (path[end] === '\\') end++;
    else if (path[end] === '(') depth++;
    else if (path[end] === ')' && --depth === 0) break;
  }
  const rest = path.slice(end + 1);
  const parameter = rest === '?' ? found[0] : `:"${found[0].slice(1)}"`;
  return path.slice(0, found.index) + parameter + withoutConstraints(rest);
}
