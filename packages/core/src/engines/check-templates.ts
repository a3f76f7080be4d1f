import { join, sep } from 'node:path';
import type { TemplateEngine } from './template-engine.js';
import { messageOf } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { explainMissingRoot } from '../files/find-file.js';
import { withoutPlace } from './template-failure.js';
import { inspectorOf, type Inspection, type RouteCheck, type ViewProblem } from './template-inspector.js';
import { listFiles } from '../files/list-files.js';

/** The templates that one engine renders as pages: the files at `root/prefix…suffix`. */
export interface TemplateSource {
  readonly root: string;
  readonly prefix: string;
  readonly suffix: string;
  readonly engine: TemplateEngine;
}

/** Which files count as templates when a resolver has no suffix, since its folder holds other files too. */
const USUAL_SUFFIX = /\.(?:njk|nunjucks|html?)$/;

interface Judge {
  /**
   * The length of the resolver's folder, prefix and suffix. A theme's resolver scores higher than one for the whole
   * folder.
   */
  readonly closeness: number;
  readonly pages: ReadonlySet<string>;
  /** The files that its pages extend, include or import. */
  readonly uses: ReadonlySet<string>;
  readonly inspect: (file: string) => Inspection;
}

/**
 * The problems of all templates, and of the templates that they reference, sorted by file and line.
 *
 * Engines with different filters can share a folder. So a file is checked by the engines with the most specific path to
 * it, and by those whose pages use it, and the result with the fewest problems is reported. A page that uses the file
 * is still checked together with it, by the page's own engine.
 */
export function checkTemplates(sources: readonly TemplateSource[], checkRoute?: RouteCheck): ViewProblem[] {
  // If every folder is missing, as when a deployment has left them out, an empty result would hide that.
  const missing = sources.flatMap(({ root }) => {
    const message = explainMissingRoot(root);
    return message ? { file: root, line: 1, message } : [];
  });
  if (missing.length === sources.length) return missing.slice(0, 1);

  const judges = sources.flatMap((source) => judgeOf(source, checkRoute) ?? []);
  const found = new Map<string, ViewProblem>();
  for (const file of new Set(judges.flatMap(({ pages }) => [...pages]))) {
    const owners = judges.filter(({ pages }) => pages.has(file));
    const closest = Math.max(...owners.map(({ closeness }) => closeness));
    const [mildest = []] = judges
      .filter((judge) => judge.uses.has(file) || (owners.includes(judge) && judge.closeness === closest))
      .map(({ inspect }) => [...reachedFrom([file], inspect)].flatMap((each) => inspect(each).problems))
      .sort((a, b) => a.length - b.length);
    for (const problem of mildest) found.set(describeProblem(problem), problem);
  }
  return [...found.values()].sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1));
}

/** The problem that a template has when reading or compiling it throws. */
export function problemOf(error: unknown, file: string): ViewProblem {
  const line = error instanceof ViewResolutionError ? error.line : undefined;
  return { file, line: line ?? 1, message: withoutPlace(messageOf(error), { file }) };
}

/** One line for a log. */
export function describeProblem({ file, line, message }: ViewProblem): string {
  return `${file}, line ${line}: ${message}`;
}

function judgeOf({ root, prefix, suffix, engine }: TemplateSource, checkRoute?: RouteCheck): Judge | undefined {
  const inspect = inspectorOf(engine)?.(checkRoute);
  if (!inspect) return undefined;
  const start = join(root + sep, prefix);
  const folder = start.slice(0, start.lastIndexOf(sep) + 1);
  const pages = listFiles(folder)
    .map((name) => join(folder, name))
    .filter((file) => file.startsWith(start) && (suffix ? file.endsWith(suffix) : USUAL_SUFFIX.test(file)));
  const named = pages.flatMap((page) => inspect(page).references);
  return { closeness: start.length + suffix.length, pages: new Set(pages), uses: reachedFrom(named, inspect), inspect };
}

function reachedFrom(files: readonly string[], inspect: Judge['inspect']): Set<string> {
  const reached = new Set(files);
  for (const file of reached) for (const reference of inspect(file).references) reached.add(reference);
  return reached;
}
