import type { Layer } from '../application/layer.js';
import type { Code } from '../code/code.js';
import { isObject, type Expressions } from '../code/expressions.js';
import type { Call } from '../code/syntax-index.js';
import { describe } from '../values/members.js';
import { dictionaryOf, union } from '../values/value.js';
import type { HandlerSites } from './handler-sites.js';
import type { Site, ViewNames } from './site.js';

/** The calls that surely render a view, whereas any library may have a `render`. */
const CERTAIN = /^(?:ModelAndView|.*\.renderToString|(?:res|response|reply)\b.*\.(?:render|view))$/s;

/** Whether a call goes straight to Nunjucks, a platform or this library. Any other `render` may add to the model. */
function isDirect({ checker }: Code, { expression }: Call): boolean {
  const declaredIn = checker.getSymbolAtLocation(expression)?.declarations?.[0]?.getSourceFile().fileName ?? '';
  return (
    /node_modules\/(?:@types\/(?:nunjucks|express[\w-]*)|@fastify\/view)\//.test(declaredIn) ||
    /\b(?:nunjucks|env|app)\.render$/.test(expression.getText()) ||
    CERTAIN.test(expression.getText())
  );
}

/** The render sites that are calls, such as `res.render(name, model)` and `new ModelAndView(name, model)`. */
export function findCallSites(
  expressions: Expressions,
  names: ViewNames,
  handlers: HandlerSites,
): { sites: Site[]; strays: Layer[] } {
  const { code } = expressions;
  const sites: Site[] = [];
  // Models that go to a view which is not named here, such as the target of a forward.
  const strays: Layer[] = [];

  const add = (call: Call): void => {
    const [view, given] = call.arguments ?? [];
    const model = given && !code.isFunction(given) ? given : undefined;
    const isPage = code.nameOf(call.expression) === 'ModelAndView';
    const isNameless = isPage && (!view || view.getText() === 'undefined');
    const isViewObject = view && expressions.types.at(view).every(({ kind }) => kind === 'typed');
    const views = isNameless ? handlers.viewsAround(call) : view && !isViewObject ? names.in(view) : [];
    const isForward =
      views.some(({ name }) => name.startsWith('forward:')) ||
      (view && describe(expressions.types.at(view)) === 'InternalResourceView');
    const isStray = (isNameless && views.length === 0) || isForward;
    if (model && isStray) strays.push({ node: call, value: expressions.valueOf(model).filter(isObject) });

    for (const { name, literal, callers } of views) {
      // Through a wrapper, the call that matters to the reader is the one that names the view.
      const outermost =
        [...callers.values()].findLast(
          (caller) =>
            caller.pos <= (literal?.pos ?? -1) &&
            caller.getSourceFile() === literal?.getSourceFile() &&
            literal.end <= caller.end,
        ) ?? call;
      const own = model ? expressions.valueOf(model, callers).filter(isObject) : [];
      const whole = union([own, handlers.viewModelAround(outermost)]);
      sites.push({
        name,
        literal: isPage || CERTAIN.test(call.expression.getText()) ? literal : undefined,
        model: isDirect(code, call) ? whole : dictionaryOf([], whole, true),
        place: code.placeOf(outermost),
      });
    }
  };
  for (const call of code.callsOf('render', 'view', 'viewAsync', 'renderToString', 'ModelAndView')) {
    // The application's own `render` is followed from the call inside it.
    if (!code.functionOf(call.expression)) add(call);
  }
  return { sites, strays };
}
