// The design system of the Office for National Statistics, read from the installed package.
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';

export const ONS = dirname(createRequire(import.meta.url).resolve('@ons/design-system/package.json'));

/** What the macros expect an application to add to its environment. */
export const ONS_ADDITIONS = {
  filters: {
    setAttributes: (target: object, attributes: object): object => ({ ...target, ...attributes }),
    tojson: (value: unknown): string => JSON.stringify(value),
  },
  globals: { extend: (list: unknown[], item: unknown): number => list.push(item) },
};

/** The source of each example, without its front matter, by a unique file name. */
export function onsExamples(): Record<string, string> {
  const components = join(ONS, 'components');
  const files = readdirSync(components, { recursive: true, encoding: 'utf8' }).sort();
  return Object.fromEntries(
    files
      .filter((file) => /^example-.*\.njk$/.test(basename(file)))
      .map((file) => [
        file.replaceAll(/[\\/]/g, '-'),
        readFileSync(join(components, file), 'utf8').replace(/^---[^]*?---/, ''),
      ]),
  );
}
