import { quote } from '../base/describe.js';
import { didYouMean } from '../base/near-name.js';
import type { Binding } from './bind-fields.js';
import { nameOf } from './field-name.js';

/** The client chooses the names, so one request may not fill the log. */
const MAX_WARNINGS = 20;

/** A warning for each field that its DTO does not declare. The rows of a list share one `key`. */
export function describeUndeclared({ undeclared }: Binding, handler: string): { message: string; key: string }[] {
  // Skip a class without known properties. Its fields are declared elsewhere, for example in a Zod schema.
  const known = undeclared.filter(({ group }) => group.properties().length > 0);
  return known.slice(0, MAX_WARNINGS).map(({ path, group }) => {
    const name = path.at(-1) ?? '';
    const properties = group.properties();
    const renamed = properties.find((property) => property.name === name);
    const inputs = properties.map(({ inputs: [input] }) => input);
    const hint = renamed ? ` Did you mean "${renamed.inputs[0]}"?` : didYouMean(name, inputs);
    return {
      message: `${handler} got the field ${quote(nameOf(path))}, which ${group.label} does not declare.${hint}`,
      key: `undeclared field ${handler} ${group.label} ${name}`,
    };
  });
}
