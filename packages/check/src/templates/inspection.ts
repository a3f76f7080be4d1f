import { createInspector, exportedNames } from '#nunjucks';
import type { Inspection, ViewProblem } from '#core';
import type { Problem } from '../report/report.js';
import { withOperatorHint } from './operator-hints.js';
import { MAY_EXIST, type TemplateFolder } from './template-folder.js';
import { spanOf, type Template } from './template.js';

/** What `checkViews` would report of one template. */
export interface Inspected {
  readonly problems: readonly Problem[];
  /** It names a template that is in none of the known folders, while some folders are not known. */
  readonly lacksTemplate: boolean;
}

/** Runs the inspection of `checkViews`, and keeps each result until something that it depends on changes. */
export class Inspections {
  readonly #known = new WeakMap<Template, { inspection: Inspection; stamp: string }>();
  readonly #exports = new WeakMap<Template, string>();

  constructor(private readonly folder: TemplateFolder) {}

  /** Starts one check. */
  start(): (template: Template) => Inspected {
    // Routes are checked on the walk, which knows whether `route` is the helper.
    const inspect = createInspector(this.folder.files, this.folder.env)(undefined);
    return (template) => {
      let known = this.#known.get(template);
      // A problem may be a missing file, which can appear at any time.
      if (!known || known.inspection.problems.length > 0 || known.stamp !== this.#stampOf(known.inspection)) {
        const inspection = inspect(template.file);
        this.#known.set(template, (known = { inspection, stamp: this.#stampOf(inspection) }));
      }
      const { problems } = known.inspection;
      const certain = problems.filter(({ message }) => message !== MAY_EXIST);
      return {
        problems: certain.map((each) => locate(each, template)),
        lacksTemplate: certain.length < problems.length,
      };
    };
  }

  #stampOf({ references }: Inspection): string {
    return references.map((file) => this.#exportsOf(this.folder.load(file))).join('\n');
  }

  #exportsOf(template: Template): string {
    const names =
      this.#exports.get(template) ?? (template.tree ? `exports ${String(exportedNames(template.tree))}` : '');
    this.#exports.set(template, names);
    return names;
  }
}

/** The inspection gives only a line, so the mark goes under the name that its message quotes. */
function locate({ line, message }: ViewProblem, template: Template): Problem {
  const [statement = ''] = message.split(' Did you mean');
  const word = [...statement.matchAll(/"([^"]+)"/g)].at(-1)?.[1] ?? '';
  const problem: Problem = { ...spanOf(template, { lineno: line - 1 }, word), severity: 'error', message };
  return template.tree ? problem : withOperatorHint(problem, template);
}
