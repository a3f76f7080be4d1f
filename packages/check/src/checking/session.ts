import nunjucks from 'nunjucks';
import { loadProject, readConfiguration, type ParsedFiles } from '../project/project.js';
import { typeErrorsOf } from '../project/type-errors.js';
import type { Report } from '../report/report.js';
import { readApplication, type GivenFolders } from '../sites/read-application.js';
import { TemplateCheck } from './template-check.js';

/** What a check has read, and so what a watch must look at. */
export interface Inputs {
  readonly sources: readonly string[];
  readonly templateFolders: readonly string[];
  readonly templates: readonly string[];
}

/** Checks one project. It keeps the compiled program, so that a template's edit is answered quickly. */
export class Session {
  #check: TemplateCheck | undefined;
  #sources: string[] = [];
  #folders: string[] = [];
  #hasJinjaCompat = false;

  constructor(
    private readonly project: string,
    private readonly given: GivenFolders,
    private readonly parsedFiles: ParsedFiles = new Map(),
  ) {}

  /** @throws CannotCheck */
  check(): Report {
    const check = (this.#check ??= this.#compile());
    // Its slices, as in `items[1:]`, are a syntax error without it.
    const uninstall = this.#hasJinjaCompat ? (nunjucks.installJinjaCompat as () => () => void)() : undefined;
    try {
      return check.run();
    } finally {
      uninstall?.();
    }
  }

  /** Makes the next check read the TypeScript again. */
  forgetProgram(): void {
    this.#check = undefined;
  }

  get inputs(): Inputs {
    return { sources: this.#sources, templateFolders: this.#folders, templates: this.#check?.files ?? [] };
  }

  #compile(): TemplateCheck {
    const project = loadProject(readConfiguration(this.project), this.parsedFiles);
    this.#sources = [...project.files].map(({ fileName }) => fileName);
    const typeErrors = typeErrorsOf(project);
    const application = readApplication(project, this.given);
    this.#folders = application.setups.flatMap(({ roots, searchPaths }) => [...roots.paths, ...searchPaths.paths]);
    this.#hasJinjaCompat = application.additions.hasJinjaCompat;
    return new TemplateCheck(application, typeErrors);
  }
}
