import { shapeOfForm, type FormParameter, type GroupShape } from '#core';
import { validationOptionsOf, type HandlerParameter } from '../nest-internals.js';
import { DtoMetadata, type TransformerStore } from './dto-metadata.js';

/** Gives the instances of the pipes that Nest runs on a parameter for this request. */
export type FindPipes = (parameter: HandlerParameter, request: object) => readonly object[];

/**
 * Works out and caches the shape of one handler's form. The shape depends on the handler's pipes, which may be
 * request-scoped.
 */
export class FormShapes {
  #last: { readonly pipes: readonly object[]; readonly shape: GroupShape } | undefined;

  constructor(
    private readonly parameters: readonly HandlerParameter[],
    private readonly findPipes: FindPipes,
  ) {}

  shapeFor(request: object, transformer: TransformerStore | undefined): GroupShape {
    const lists = this.parameters.map((parameter) => this.findPipes(parameter, request));
    const pipes = lists.flat();
    if (this.#last?.pipes.every((pipe, at) => pipe === pipes[at])) return this.#last.shape;
    const shape = shapeOfForm(
      this.parameters.flatMap((one, at) => formParametersOf(lists[at] ?? [], one, transformer)),
    );
    this.#last = { pipes, shape };
    return shape;
  }
}

/**
 * Gives one `FormParameter` for each class that the parameter's pipes validate against. Only Nest's own pipes can name
 * another class than the declared type.
 */
function formParametersOf(
  pipes: readonly object[],
  { field, type, hasSchema }: HandlerParameter,
  transformer: TransformerStore | undefined,
): FormParameter[] {
  const declared = hasSchema ? undefined : type;
  const all = hasSchema ? [] : pipes.flatMap((pipe) => validationOptionsOf(pipe) ?? []);
  const expected = new Set(all.map(({ expectedType }) => expectedType ?? declared));
  // ValidationPipe skips these types, so they do not count beside another pipe's `expectedType`.
  if (expected.size > 1) for (const skipped of [Object, Array, undefined]) expected.delete(skipped);
  return [...(expected.size > 0 ? expected : [declared])].map((one) => {
    const options = all.filter(({ expectedType }) => (expectedType ?? declared) === one);
    const reader = new DtoMetadata(transformer, options.length > 0 ? options : [{}]);
    return { field, type: one, isList: options.some(({ isList }) => isList), reader };
  });
}
