/** The most values that a form may send. */
export const MAX_FIELDS = 1000;
/** The most brackets that a field's name may have. */
export const MAX_DEPTH = 10;
/** The most characters that a field's name may have, without its brackets. */
export const MAX_NAME_LENGTH = 500;
/** The most errors that a form shows. */
export const MAX_ERRORS = 1000;

/** A form with invalid field names, or past a limit. The message goes to the client, and has no submitted value. */
export class MalformedFormError extends Error {
  constructor(
    message: string,
    readonly status: 400 | 413 = 400,
  ) {
    super(message);
    this.name = 'MalformedFormError';
  }
}

export function tooManyFields(): MalformedFormError {
  return new MalformedFormError(`A form may have at most ${MAX_FIELDS} fields.`, 413);
}

export function nameTooLong(): MalformedFormError {
  return new MalformedFormError(`The name of a field may have at most ${MAX_NAME_LENGTH} characters.`);
}

export function tooDeep(): MalformedFormError {
  return new MalformedFormError(`The fields of a form may nest at most ${MAX_DEPTH} levels deep.`);
}
