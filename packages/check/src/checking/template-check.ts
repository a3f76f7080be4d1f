import { relative } from 'node:path';
import { CannotCheck } from '../project/cannot-check.js';
import type { Problem, Report, Unchecked } from '../report/report.js';
import type { Application } from '../sites/read-application.js';
import { Inspections, type Inspected } from '../templates/inspection.js';
import { TemplateFolder } from '../templates/template-folder.js';
import { isIgnored, isVendored, type Template } from '../templates/template.js';
import { ViewList } from '../templates/view-list.js';
import { HELPER_FILTERS } from '../walking/filters.js';
import { escapingWarnings } from '../warnings/escaping.js';
import { walkSites, type Shelf } from './walk-sites.js';

/** Checks an application's templates, as often as they change. */
export class TemplateCheck {
  readonly #folders: ReadonlyMap<TemplateFolder, Inspections>;
  readonly #warnings = new WeakMap<Template, Problem[]>();

  constructor(
    private readonly application: Application,
    private readonly typeErrors: readonly Problem[],
  ) {
    const { setups, additions, hasHelpers } = application;
    const folders = setups.map((setup) => new TemplateFolder(setup, additions, hasHelpers ? HELPER_FILTERS : []));
    this.#folders = new Map(folders.map((folder) => [folder, new Inspections(folder)]));
  }

  /** The application's templates that the last run read. */
  get files(): string[] {
    return [...this.#folders.keys()].flatMap(({ loaded }) => [...loaded]).filter((file) => !isVendored(file));
  }

  /** @throws CannotCheck if there is no template, or no render site. */
  run(): Report {
    const { application } = this;
    const shelves = [...this.#folders].map(([folder, inspections]) => {
      folder.refresh();
      return { folder, views: new ViewList(folder.setup, application.outDir), inspect: inspections.start() };
    });
    const walked = walkSites(application, shelves);
    const own = [...walked.reached].filter(([file]) => !isVendored(file));
    this.#refuseNothing(own.length, walked.siteCount + walked.missingViews.length);

    const templates = new Map<string, Template>();
    const inspected: Problem[] = [];
    const warnings: Problem[] = [];
    const unseen = new Map(walked.withoutModel);
    const partly: Unchecked[] = [];
    for (const [file, reachedBy] of own) {
      const users = shelves.filter((shelf: Shelf) => reachedBy.has(shelf));
      const template = users[0]?.folder.load(file) as Template;
      templates.set(file, template);
      // Setups with different search paths can share a file, so the mildest verdict counts.
      const [{ problems, lacksTemplate }] = users
        .map(({ folder, inspect }) => inspect(folder.load(file)))
        .sort((a, b) => a.problems.length - b.problems.length) as [Inspected];
      if (!template.tree)
        unseen.set(
          file,
          template.hasOwnTags ? "It cannot be parsed without the application's own tags." : 'It cannot be parsed.',
        );
      if (template.tree ?? !template.hasOwnTags) inspected.push(...problems);
      if (lacksTemplate)
        partly.push({ file, reason: 'It uses a template that is in none of the known folders. Pass --search-path.' });
      warnings.push(...this.#warningsOf(template));
    }

    // The inspection and the walk can both find that an imported template lacks a macro.
    const found = new Map(
      [...walked.ledger.problems(), ...inspected, ...walked.missingViews, ...warnings].map((each) => [
        `${each.file}:${each.line}:${each.column}:${each.severity}`,
        each,
      ]),
    );
    const problems = [...found.values()]
      .filter(({ file, line }) => !templates.has(file) || !isIgnored(templates.get(file) as Template, line))
      .sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column);
    const whole = [...unseen].filter(([file]) => templates.has(file)).map(([file, reason]) => ({ file, reason }));
    const unchecked = [...application.unchecked, ...walked.unchecked, ...whole, ...partly];
    return {
      problems,
      typeErrors: this.typeErrors,
      unchecked: [...new Map(unchecked.map((each) => [each.file + each.reason, each])).values()],
      templates: { checked: own.length - whole.length, unchecked: whole.length },
      reads: walked.ledger.reads(),
    };
  }

  #warningsOf(template: Template): Problem[] {
    const { usesLibrary, additions } = this.application;
    const warnings =
      this.#warnings.get(template) ?? escapingWarnings(template, usesLibrary && !additions.filters.has('json'));
    this.#warnings.set(template, warnings);
    return warnings;
  }

  #refuseNothing(templateCount: number, siteCount: number): void {
    const roots = new Set(
      this.application.setups.flatMap(({ roots }) => roots.paths.map((path) => relative('.', path) || '.')),
    );
    const where = roots.size > 0 ? ` in ${[...roots].join(', ')}` : '';
    if (templateCount === 0)
      throw new CannotCheck(`Found no Nunjucks template${where}. Name their folder with --views.`);
    if (siteCount > 0) return;
    throw new CannotCheck(
      `Found no code that renders a template${where}: no @RenderView, @Render, ModelAndView or res.render names one. ` +
        "Pass the application's tsconfig with --project, or the folder that view names start from with --views.",
    );
  }
}
