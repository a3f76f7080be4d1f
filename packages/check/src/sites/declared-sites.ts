import { declarationsNamed, hasOption, libraryType } from '../application/library-types.js';
import { moduleCallsOf } from '../application/setups.js';
import type { Expressions } from '../code/expressions.js';
import { HOLE } from '../values/value.js';
import type { Site } from './site.js';

/** The entries of `ViewModels`, and this library's error pages. */
export function findDeclaredSites(expressions: Expressions): Site[] {
  const { code, types } = expressions;
  const sites = declarationsNamed(code, 'ViewModels').flatMap(({ members }) =>
    members.flatMap((member): Site | [] => {
      const name = member.name && 'text' in member.name ? member.name.text : undefined;
      return name ? { name, model: types.at(member), place: code.placeOf(member) } : [];
    }),
  );
  const options = hasOption(code, 'errorViews') ? code.propertiesNamed('errorViews') : [];
  const calls = moduleCallsOf(code).length > 0 ? code.callsOf('sendErrorPage') : [];
  const model = libraryType(expressions, 'ErrorPageModel');
  const errorSites = [...options, ...calls].flatMap((node) => {
    const place = { ...code.placeOf(node), label: 'the error pages' };
    return ['error', `error/4${HOLE}`, `error/5${HOLE}`].map((name) => ({ name, model, place }));
  });
  return [...sites, ...errorSites];
}
