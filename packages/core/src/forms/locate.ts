import { isIndex, type FieldPath } from './field-name.js';
import type { Field } from './field.js';
import { UNKNOWN, type GroupShape, type Property, type Shape } from './shape.js';

/** Where in the form a validator's error belongs. */
export interface Location {
  /** The path of the input. */
  readonly input: FieldPath;
  /** `input`, followed by the position of the value if the input has several, as a multiple select does. */
  readonly exact: FieldPath;
  /** The DTO's property that holds the value. */
  readonly property: Property | undefined;
}

/** Translates a validator's path, made of property names and array positions, to the names and indexes that were sent. */
export function locate(root: Field, rootShape: GroupShape, path: FieldPath): Location {
  const exact: string[] = [];
  let inputLength = path.length;
  let field: Field | undefined = root;
  let shape: Shape = rootShape;
  let property: Property | undefined;
  for (const given of path) {
    let step = given;
    const group: GroupShape | undefined = field?.group ?? (shape.kind === 'group' ? shape : undefined);
    if (field?.values.length && isIndex(given)) {
      inputLength = exact.length;
      step = field.skipsFirst ? String(Number(given) + 1) : given;
    } else if (field?.isArray) step = (isIndex(given) && field.rows[Number(given)]) || given;
    else if (group) {
      property = propertyOf(group, given);
      const sent = field?.children;
      step = property?.inputs.find((input) => sent?.has(input)) ?? property?.inputs[0] ?? given;
    }
    shape = 'item' in shape && !field?.group ? shape.item : (property?.shape ?? UNKNOWN);
    exact.push(step);
    field = field?.children.get(step);
  }
  return { input: exact.slice(0, inputLength), exact, property };
}

/** A validator names a property as the class does. A `FormException` may also use the name of its input. */
function propertyOf(group: GroupShape, name: string): Property | undefined {
  return group.byInput(name) ?? group.properties().find((property) => property.name === name);
}

/** The opposite of {@link locate}: a sent path with property names and array positions. */
export function pathInDto(root: Field, sentPath: FieldPath): FieldPath {
  return sentPath.map((step, depth) => {
    const parent = root.find(sentPath.slice(0, depth));
    return parent?.isArray ? String(parent.rows.indexOf(step)) : (parent?.group?.byInput(step)?.name ?? step);
  });
}
