import type TS from 'typescript';
import { HTTP_DECORATORS, pathsOf } from '../application/routes.js';
import { moduleCallsOf } from '../application/setups.js';
import type { Code } from '../code/code.js';
import { isObject, type Expressions } from '../code/expressions.js';
import { NO_CALLERS, type Callers } from '../code/origins.js';
import { textsIn } from '../code/strings.js';
import type { Call } from '../code/syntax-index.js';
import { describe } from '../values/members.js';
import { dictionaryOf, HOLE, union, type Value } from '../values/value.js';
import type { Site, ViewName, ViewNames } from './site.js';

type Handler = TS.MethodDeclaration;

/** The results that are no model. */
const RESPONSES = /^(?:ModelAndView|StreamableFile|RedirectView|InternalResourceView|JsonView|CsvView|View)\b/;

/** The render sites that handlers declare with a decorator, or by returning a view's name. */
export class HandlerSites {
  readonly sites: Site[] = [];
  readonly #viewsOf = new Map<TS.Node, ViewName[]>();
  readonly #code: Code;

  constructor(
    private readonly expressions: Expressions,
    private readonly names: ViewNames,
  ) {
    const code = (this.#code = expressions.code);
    for (const call of code.callsOf('Render', 'RenderView', 'FormView')) {
      if (!code.declarationOf(call.expression)) this.#addDecorator(call);
    }
    const methods = code.index.declarations.flatMap(({ members }) => [...members].filter(code.ts.isMethodDeclaration));
    const handlers = methods.filter((method) => HTTP_DECORATORS.some((name) => code.decoratorsOf(method).has(name)));
    const modes = code.propertiesNamed('handlers').flatMap((node) => textsIn(code, node));
    const takesAnyString = moduleCallsOf(code).length > 0 && !modes.includes('explicit') && !modes.includes('marked');
    for (const handler of handlers) {
      this.#addReturnedNames(handler, takesAnyString);
      this.#addOwnDecorators(handler);
    }
  }

  /** The views that the `@RenderView` of the handler around a node names. */
  viewsAround(node: TS.Node): readonly ViewName[] {
    return this.#viewsOf.get(this.#code.ts.findAncestor(node, this.#code.ts.isMethodDeclaration) ?? node) ?? [];
  }

  /** What the handler around a node puts in its `@ViewModel()`. */
  viewModelAround(node: TS.Node): Value {
    const code = this.#code;
    const handler = code.ts.findAncestor(node, code.ts.isMethodDeclaration);
    const parameter = handler?.parameters.find((each) => code.decoratorsOf(each).has('ViewModel'));
    if (!parameter) return [];
    const isHandedOn = code
      .referencesTo(parameter)
      .some((each) => !this.expressions.writes.has(each) && code.ts.isCallExpression(code.wrapped(each).parent));
    return dictionaryOf([], this.expressions.written(this.expressions.writesTo(parameter)), isHandedOn);
  }

  #addDecorator(call: Call): void {
    const code = this.#code;
    const kind = code.nameOf(call.expression);
    const [argument] = call.arguments ?? [];
    for (const { handler, callers } of handlersDecoratedBy(code, call, NO_CALLERS)) {
      const isNamed = argument && argument.getText() !== 'undefined';
      const views = isNamed
        ? this.names.in(argument, callers)
        : kind === 'RenderView'
          ? this.#defaultNames(handler)
          : [];
      if (kind === 'RenderView') this.#viewsOf.set(handler, views);
      this.#add(handler, views, kind === 'FormView' ? [] : this.#modelOf(handler));
    }
  }

  /** Without a name, the view is named after the request's path. */
  #defaultNames(handler: Handler): ViewName[] {
    return (pathsOf(this.#code, handler.parent, handler) ?? []).map((path) => {
      const name = path
        .slice(1)
        .replace(/\{.*\}|[:*]\w*/g, HOLE)
        .replace(/\.\w+$/, '');
      return { name: name || 'index', callers: NO_CALLERS };
    });
  }

  #addReturnedNames(handler: Handler, takesAnyString: boolean): void {
    const code = this.#code;
    const decorators = new Set(
      [handler, handler.parent, ...handler.parameters].flatMap((each) => [...code.decoratorsOf(each).keys()]),
    );
    const isMarked = decorators.has('ViewController') || decorators.has('FormView') || this.#viewsOf.has(handler);
    const sendsText = ['ResponseBody', 'Render', 'Redirect', 'Sse'].some((name) => decorators.has(name));
    if (sendsText || !(isMarked || takesAnyString)) return;
    const views = code.returnsOf(handler).flatMap((each) => this.names.in(each));
    const named = views.filter(({ name }) => name !== HOLE);
    const isCertain = isMarked && !decorators.has('Res') && !decorators.has('Response');
    this.#add(handler, isCertain ? named : named.map((view) => ({ ...view, literal: undefined })), []);
  }

  /**
   * A decorator of the application's own, such as `@DynamicRender('books/:step')`, may leave the rendering to an
   * interceptor. The handler's result is then the model, but perhaps not all of it.
   */
  #addOwnDecorators(handler: Handler): void {
    const code = this.#code;
    const visit = (node: TS.Node): void => {
      if (!code.ts.isCallExpression(node)) return;
      node.arguments.forEach(visit);
      const [argument] = node.arguments;
      const isRenderer =
        /(?:Render|Template|Page|View)$/.test(code.nameOf(node.expression)) && code.declarationOf(node.expression);
      if (!argument || !isRenderer || node.arguments.some((each) => this.names.passed.has(code.unwrap(each)))) return;
      const views = this.names
        .in(argument)
        .map(({ name, callers }) => ({ name: name.replace(/[^/]*[:{*$][^/]*/g, HOLE), callers }));
      const named = views.filter(({ name }) => name !== HOLE);
      this.#add(handler, named, dictionaryOf([], this.#modelOf(handler), true));
    };
    for (const { expression } of code.ts.getDecorators(handler) ?? []) visit(expression);
  }

  #modelOf(handler: Handler): Value {
    const code = this.#code;
    const viewModel = handler.parameters.find((each) => code.decoratorsOf(each).has('ViewModel'));
    const returned = code.returnsOf(handler);
    if (viewModel && returned.every((each) => code.declarationOf(each) === viewModel)) return [];
    return this.expressions.resultOf(handler).filter((each) => isObject(each) && !RESPONSES.test(describe([each])));
  }

  #add(handler: Handler, views: readonly ViewName[], result: Value): void {
    const own = union([result, this.viewModelAround(handler)]);
    const model = isWrapped(this.#code, handler) ? dictionaryOf([], own, true) : own;
    for (const { name, literal } of views)
      this.sites.push({ name, literal, model, place: this.#code.placeOf(handler) });
  }
}

/** Whether one of the application's decorators replaces the method, and so may add to its result. */
function isWrapped(code: Code, handler: Handler): boolean {
  return (code.ts.getDecorators(handler) ?? []).some(({ expression }) => {
    const decorator = code.functionOf(code.ts.isCallExpression(expression) ? expression.expression : expression);
    return /\.value\s*=[^=]/.test(decorator?.getText() ?? '');
  });
}

/** The methods that a call of a decorator ends up on, also through the application's own decorators. */
function handlersDecoratedBy(code: Code, call: Call, callers: Callers): { handler: Handler; callers: Callers }[] {
  const { ts } = code;
  for (let node: TS.Node = call; !ts.isSourceFile(node); node = node.parent) {
    if (ts.isDecorator(node)) return ts.isMethodDeclaration(node.parent) ? [{ handler: node.parent, callers }] : [];
    const fn = node;
    const calls = code.isFunction(fn) && !callers.has(fn) ? code.callersOf(fn) : [];
    if (code.isFunction(fn) && calls.length > 0) {
      return calls.flatMap((caller) => handlersDecoratedBy(code, caller, new Map(callers).set(fn, caller)));
    }
  }
  return [];
}
