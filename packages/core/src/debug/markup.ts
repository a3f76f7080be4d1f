/** HTML that is ready to send. Text becomes markup through {@link markup}, which escapes it. */
export interface Markup {
  readonly html: string;
}

type Part = string | number | Markup | false | undefined | readonly Part[];

/** A template tag that escapes text, keeps markup, joins lists, and leaves out `false` and `undefined`. */
export function markup(literals: TemplateStringsArray, ...parts: Part[]): Markup {
  return { html: literals.reduce((text, literal, index) => text + toHtml(parts[index - 1]) + literal) };
}

function toHtml(part: Part): string {
  if (part === false || part === undefined) return '';
  if (typeof part !== 'object') return String(part).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return 'html' in part ? part.html : part.map(toHtml).join('');
}
