import type { ViewErrorCode } from '../base/view-resolution-error.js';

/** Advice for the error codes whose messages give none. */
const BY_CODE: Partial<Record<ViewErrorCode, string>> = {
  VIEW_NOT_FOUND: 'Correct the view name, or create the template in one of the locations tried.',
  TEMPLATE_ERROR: 'Correct the template, or the value that it is given.',
  FRAGMENT_NOT_FOUND: 'Ask for a block that the template has, or add the block.',
  MISSING_URI_VARIABLE: 'Give each placeholder of the URL a string, a number or a boolean.',
  INCLUDE_FAILED: 'Open the included path by itself to see why it fails.',
};

/** Advice for Nunjucks' own terse messages. The first pattern that matches is used. */
const BY_MESSAGE: readonly (readonly [RegExp, string])[] = [
  [/^filter not found/, 'Correct the name, or add the filter to the resolver\'s "filters" option.'],
  [/^test not found/, 'Correct the name, or add the test with env.addTest() in the resolver\'s "configure" option.'],
  [/^template not found/, 'Name a template by its path from the root folder, with its suffix, or create the file.'],
  [/^cannot import/, 'Correct the name, or define that macro at the top level of the imported template.'],
  [/^unknown block tag: end/, 'Check its spelling, and that each tag opened before it is closed, the innermost first.'],
  [/^unknown block tag/, 'Correct the name of the tag. A tag of your own needs env.addExtension() in "configure".'],
  [/^Unable to call `(?:url|route|t|json|form)\b/, 'The helpers need the module\'s option "helpers: true".'],
  [/^Unable to call `(?:asset|vite)`/, 'This helper needs the module\'s option "assets".'],
  [/^Unable to call/, 'Correct the name, import the macro, or put the function in the model or in "globals".'],
  [/got end of file|^unexpected end of file/, 'A tag is left open. Add its end tag, such as {% endif %}.'],
  [
    /^(?:parse\w+:|expected |unexpected )/,
    'Check the quotes, commas and brackets of the tag, and that it ends in }} or %}.',
  ],
];

/** What to do about one of this library's errors. `message` is without the place. */
export function remedyFor(code: ViewErrorCode, message: string): string | undefined {
  const known = code === 'TEMPLATE_ERROR' ? BY_MESSAGE.find(([pattern]) => pattern.test(message)) : undefined;
  return known?.[1] ?? BY_CODE[code];
}
