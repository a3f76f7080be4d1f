import { ruleOf, type Field } from '../dto/read-dto.js';
import { hasPackage, type Application } from '../project/application.js';
import { namesIn, quote } from '../project/syntax.js';
import { globalValidationPipe } from '../project/validation-pipe.js';
import { inputType } from './inputs.js';
import { IDENTIFIER } from './markup.js';
import { changedSampleOf, sampleOf } from './samples.js';

/** Rules that an empty input fails. */
const REFUSES_EMPTY = ['IsNotEmpty', 'IsString', 'IsInt', 'IsNumber', 'IsEmail', 'IsEnum', 'IsIn', 'IsDate'];

/** The values with which the generator fills in the template of the end-to-end test. */
export function testValuesOf(app: Application, fields: readonly Field[]): object {
  const required = fields.find(
    (field) => field.isRequired && !field.isList && inputType(field) && ruleOf(field, ...REFUSES_EMPTY),
  );
  const changeable = fields.find((field) => field.isRequired && changedSampleOf(field));
  return {
    isFastify: app.sources.some((file) => namesIn(file).includes('FastifyAdapter')),
    isVitest: hasPackage(app, 'vitest') && !hasPackage(app, 'jest'),
    addsPipe: globalValidationPipe(app) === 'bootstrap',
    sample: fields.flatMap(sampleLine),
    requiredName: required?.name,
    requiredKey: required && keyOf(required),
    change: changeable && { key: keyOf(changeable), value: changedSampleOf(changeable) },
  };
}

/** The required fields for which the user has to write the test's value. */
export function withoutSample(fields: readonly Field[]): Field[] {
  return fields.filter((field) => field.isRequired && !sampleOf(field));
}

function sampleLine(field: Field): string[] {
  const values = sampleOf(field)?.map(quote).join(', ');
  if (values === undefined) return field.isRequired ? [`${keyOf(field)}: '', // TODO: Give a valid value.`] : [];
  // Leave out an optional nested object. Sending one of its fields would require the others, which may have no sample.
  if (!field.isRequired && field.path.length > 1) return [];
  return [`${keyOf(field)}: ${field.isList ? `[${values}]` : values},`];
}

function keyOf({ name }: Field): string {
  return IDENTIFIER.test(name) ? name : quote(name);
}
