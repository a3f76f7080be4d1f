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
  const [option] = hasOption(code, 'errorViews') ? code.propertiesNamed('errorViews') : [];
  const node = option ?? (moduleCallsOf(code).length > 0 ? code.callsOf('sendErrorPage')[0] : undefined);
  if (!node) return sites;
  const model = libraryType(expressions, 'ErrorPageModel');
  const place = { ...code.placeOf(node), label: 'the error pages' };
  return [...sites, ...['error', `error/4${HOLE}`, `error/5${HOLE}`].map((name) => ({ name, model, place }))];
}
