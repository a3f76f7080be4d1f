import { relative, resolve } from 'node:path';
import { didYouMean } from '#core';
import type { Problem, SitePlace, Unchecked } from '../report/report.js';
import type { Application } from '../sites/read-application.js';
import type { Site } from '../sites/site.js';
import type { TemplateFolder } from '../templates/template-folder.js';
import { saysEnough, type ViewList } from '../templates/view-list.js';
import { dictionaryOf, HOLE, isUnknown, TEXT, UNKNOWN, type Value } from '../values/value.js';
import { Ledger } from '../walking/ledger.js';
import { Walker } from '../walking/walker.js';

/** One setup's templates, as they are now. */
export interface Shelf {
  readonly folder: TemplateFolder;
  readonly views: ViewList;
}

export interface Walked {
  readonly ledger: Ledger;
  /** Why a template was walked without a known model. The others are not listed. */
  readonly withoutModel: ReadonlyMap<string, string>;
  /** The templates that the walk entered, with the setups that reach each. */
  readonly reached: ReadonlyMap<string, ReadonlySet<Shelf>>;
  readonly missingViews: readonly Problem[];
  readonly unchecked: readonly Unchecked[];
  /** How many sites have a template. */
  readonly siteCount: number;
}

/** Walks each site's templates with its model, and then with an unknown model all that something unseen may render. */
export function walkSites(application: Application, shelves: readonly Shelf[]): Walked {
  const ledger = new Ledger();
  const walkers = new Map(shelves.map((shelf) => [shelf, new Walker(application, ledger, shelf.folder, shelf.views)]));
  const reached = new Map<string, Set<Shelf>>();
  const withModel = new Set<string>();
  const withoutModel = new Map<string, string>();

  const walk = (shelf: Shelf, file: string, model: Value, place?: SitePlace, whyUnknown?: string): void => {
    const walker = walkers.get(shelf) as Walker;
    ledger.place = place;
    walker.onReach = (each) => {
      reached.set(each, (reached.get(each) ?? new Set<Shelf>()).add(shelf));
      if (whyUnknown === undefined) withModel.add(each);
      else if (!withoutModel.has(each))
        withoutModel.set(each, each === file ? whyUnknown : 'Only templates without a known model use it.');
    };
    walker.walkPage(file, model);
    const framed = dictionaryOf([['body', TEXT]], model);
    for (const name of application.layouts)
      for (const layout of shelf.views.filesOfView(name)) walker.walkPage(layout, framed);
  };
  const pagesOf = (find: (views: ViewList) => string[]): [Shelf, string][] =>
    shelves.flatMap((shelf) => find(shelf.views).map((file): [Shelf, string] => [shelf, file]));

  const homeless: Site[] = [];
  for (const site of application.sites) {
    const { name, place } = site;
    const all = saysEnough(name) ? pagesOf((views) => views.filesOfView(name)) : [];
    const near = all.filter(([, file]) => applicationOf(file) === applicationOf(place.file));
    const pages = near.length > 0 ? near : all;
    if (pages.length === 0) homeless.push(site);
    // A name that starts with a hole may match templates that are meant for another site.
    const model = name.startsWith(HOLE) ? dictionaryOf([], site.model, true) : site.model;
    const why =
      model.length > 0 && model.every((each) => isUnknown([each]))
        ? `Its model has no type at ${lineOf(place)}.`
        : undefined;
    for (const [shelf, file] of pages) walk(shelf, file, model, place, why);
  }
  const unchecked: Unchecked[] = [];
  for (const mention of application.mentions) {
    for (const [shelf, file] of pagesOf((views) => views.filesMentionedBy(mention.text))) {
      const why = `It is named at ${lineOf(mention.place())}, where its model cannot be seen.`;
      if (withModel.has(file) && !unchecked.some((each) => each.file === file)) unchecked.push({ file, reason: why });
      walk(shelf, file, UNKNOWN, undefined, why);
    }
  }
  for (const [shelf, file] of pagesOf((views) => views.templates)) {
    if (!reached.has(file)) walk(shelf, file, UNKNOWN, undefined, 'Nothing is seen to render it.');
  }
  ledger.place = undefined;
  for (const walker of walkers.values()) {
    walker.onReach = () => {};
    walker.visits.finish();
  }
  for (const file of withModel) withoutModel.delete(file);

  const isCertain = !application.hasOtherResolvers && application.setups.every(({ roots }) => roots.isComplete);
  const isMissing = ({ name, literal }: Site): boolean =>
    isCertain && literal !== undefined && !shelves.some((shelf) => mayServe(shelf, name));
  return {
    ledger,
    withoutModel,
    reached,
    missingViews: homeless.filter(isMissing).map((site) => missingView(site, shelves)),
    unchecked: [...unchecked, ...homeless.filter((site) => !isMissing(site)).flatMap(noteOf)],
    siteCount: application.sites.length - homeless.length + homeless.filter(({ name }) => !saysEnough(name)).length,
  };
}

/** The application that a file belongs to, in a monorepo that is laid out as Nest's CLI does it. */
function applicationOf(file: string): string | undefined {
  return /.*[\\/]apps[\\/]([^\\/]+)/.exec(file)?.[1];
}

/** Whether a view may be a package's template, or a file of another engine. */
function mayServe({ folder, views }: Shelf, name: string): boolean {
  const { prefixes, suffixes } = folder.setup;
  if (prefixes.includes('') && suffixes.includes('') && views.hasFileNamed(name)) return true;
  return prefixes.some((prefix) =>
    suffixes.some((suffix) => !prefix.includes(HOLE) && folder.files.find(prefix + name + suffix)),
  );
}

function missingView({ name, literal, place }: Site, shelves: readonly Shelf[]): Problem {
  const file = literal?.getSourceFile();
  const { line = 0, character = 0 } = (literal && file?.getLineAndCharacterOfPosition(literal.getStart())) ?? {};
  const suggestion = didYouMean(
    name,
    shelves.flatMap(({ views }) => views.names),
  ).replaceAll('"', "'");
  const message = `There is no template for the view '${name}'.${suggestion}`;
  return {
    file: resolve(file?.fileName ?? place.file),
    line: line + 1,
    column: character + 2,
    length: name.length,
    severity: 'error',
    message,
  };
}

function noteOf({ name, literal, place }: Site): Unchecked[] {
  if (literal)
    return [
      { file: place.file, reason: `Line ${place.line} renders '${name}', which is in none of the known folders.` },
    ];
  return saysEnough(name)
    ? []
    : [{ file: place.file, reason: `Line ${place.line} renders a view whose name is only known at run time.` }];
}

function lineOf({ file, line }: SitePlace): string {
  return `${relative('.', file)}:${line}`;
}
