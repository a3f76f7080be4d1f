import type { Observable } from 'rxjs';

/**
 * Declare your views here, and a wrong name or model stops compiling. Left empty, it accepts any name.
 *
 * @example
 * declare module 'nest-view-resolution' {
 *   interface ViewModels {
 *     'books/list': { books: Book[] };
 *   }
 * }
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- users fill it by declaration merging
export interface ViewModels {}

/**
 * Tells the check command of values that a package's middleware puts in `locals`. It changes nothing at run time.
 *
 * @example
 * declare module 'nest-view-resolution' {
 *   interface ViewLocals {
 *     cspNonce: string;
 *   }
 * }
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- users fill it by declaration merging
export interface ViewLocals {}

/** A view declared in {@link ViewModels} (any string while there is none), `redirect:…` or `forward:…`. */
export type ViewName = [keyof ViewModels] extends [never]
  ? string
  : // eslint-disable-next-line @typescript-eslint/no-redundant-type-constituents -- it is never only until users declare views
    Extract<keyof ViewModels, string> | `redirect:${string}` | `forward:${string}`;

/** The model, in which each top-level value may also be a promise or an Observable. */
type Pending<Model> = { [Key in keyof Model]: Model[Key] | PromiseLike<Model[Key]> | Observable<Model[Key]> };

/** The model declared for a view, else any object. */
export type ModelOf<Reference> = Reference extends keyof ViewModels ? Pending<ViewModels[Reference]> : object;

/** The arguments after a view's name. The model may be left out unless the view declares a required key. */
export type ModelArguments<Reference, Options> =
  Record<never, never> extends ModelOf<Reference>
    ? [model?: ModelOf<Reference>, options?: Options]
    : [model: ModelOf<Reference>, options?: Options];
