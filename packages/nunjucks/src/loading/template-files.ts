import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { didYouMean, ENOUGH_TO_SUGGEST, findFile, listFiles, quote, readTemplate, ViewResolutionError } from '#core';

/** The folders in which `extends`, `include` and `import` look, in order. */
export class TemplateFiles {
  constructor(
    private readonly folders: readonly string[],
    private readonly encoding: string,
  ) {}

  /** The name to look for when the template in `parentFile` says `name`: `./` and `../` start at that template. */
  qualify(name: string, parentFile: string): string {
    return this.isRelative(name) ? resolve(dirname(parentFile), name) : name;
  }

  isRelative(name: string): boolean {
    return name.startsWith('./') || name.startsWith('../');
  }

  find(name: string): string | undefined {
    for (const folder of this.folders) {
      const path = relative(folder, resolve(folder, name));
      const file = isAbsolute(path) ? undefined : findFile(folder, path.replaceAll(sep, '/'));
      if (file !== undefined) return file;
    }
    return undefined;
  }

  read(file: string): string {
    return readTemplate(file, this.encoding);
  }

  notFound(name: string): Error {
    const files = listFiles(this.folders[0] ?? '.', ENOUGH_TO_SUGGEST);
    const withSuffix = files.find((file) => file.startsWith(`${name}.`));
    const suggestion = withSuffix ? ` Did you mean "${withSuffix}"?` : didYouMean(name, files);
    const message = `template not found: ${quote(name)} (looked in ${this.folders.join(', ')}).${suggestion}`;
    const tried = [...new Set(this.folders.map((folder) => resolve(folder, name)))];
    return new ViewResolutionError('TEMPLATE_ERROR', message, { tried, cause: new Error(message) });
  }
}
