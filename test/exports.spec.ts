import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from '@jest/globals';
import ts from 'typescript';

// A name may be added to these lists. None may ever be taken out.
const MAIN = `
  AbstractCachingViewResolver AbstractUrlBasedView AbstractView ApplicationContext ApplicationContextAware
  BeanNameAware CachingOptions ChainableUrlBasedViewResolver ContentNegotiatingViewResolver Flash FlashStore
  CsvView CsvViewOptions ErrorPageModel ViewHelpers ViewLocals
  FormException FormView
  HIGHEST_PRECEDENCE InitializingBean InternalResourceView InternalResourceViewOptions InternalResourceViewResolver
  InternalResourceViewResolverOptions JsonView LOWEST_PRECEDENCE Model ModelAndView ModelAndViewException
  ModelAndViewOptions NunjucksViewResolver NunjucksViewResolverOptions Ordered RedirectView RedirectViewOptions
  RenderView RequestAttribute RequestDispatcher ResolutionContext ResponseBody SessionFlashStore TemplateEngine
  TemplateViewResolver TemplateViewResolverOptions UrlBasedViewResolver UrlBasedViewResolverOptions View ViewController
  ViewExchange ViewModel ViewModels ViewName ViewNotFoundError ViewOptions ViewRenderer ViewResolutionError
  ViewResolutionFeatureOptions PlatformRequest ContentNegotiatingViewResolverOptions JsonViewOptions NunjucksEngineOptions TemplateFolder ViewErrorCode ViewResult
  ViewResolutionModule ViewResolutionModuleAsyncOptions ViewResolutionModuleOptions ViewResolutionOptions
  ViewResolutionOptionsFactory ViewResolver expressEngine nunjucksEngine redirectTo`;
const TESTING =
  'RecordedView RenderViewRequest RenderedView ViewProblem ViewRecorder checkViews recordViews renderView';
const CODES = `
  ALREADY_SENT AMBIGUOUS_ROUTE ASSET_NOT_FOUND DISPATCH_LOOP FILE_UNREADABLE FLASH_TOO_LARGE FRAGMENT_NOT_FOUND INCLUDE_FAILED
  INVALID_ARGUMENT INVALID_DISPATCH
  INVALID_FLASH INVALID_OPTION INVALID_REDIRECT INVALID_RESULT INVALID_VIEW_NAME MISSING_URI_VARIABLE NOTHING_SENT
  NOT_ACCEPTABLE REDIRECT_NOT_ALLOWED REQUEST_REQUIRED RESOURCE_NOT_FOUND ROOT_NOT_FOUND ROUTE_NOT_FOUND
  SESSION_REQUIRED
  TEMPLATE_ENCODING TEMPLATE_ERROR TEMPLATE_TOO_LARGE UNENCODABLE_TEXT VIEW_NOT_FOUND`;

const words = (text) => text.trim().split(/\s+/);

test.each([
  ['nest', MAIN],
  ['testing', TESTING],
])('packages/%s exports exactly these values and types', (name, expected) => {
  const file = resolve(`packages/${name}/src/index.ts`);
  const program = ts.createProgram([file], { noResolve: true, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  expect(exported.map((symbol) => symbol.name).sort()).toEqual(words(expected).sort());
});

test.each([
  ['packages/core/src/base/view-resolution-error.ts', /^ {2}\| '(\w+)'/gm],
  ['docs/reference.md', /^- `([A-Z_]+)`/gm],
])('%s lists exactly these error codes', (file, pattern) => {
  expect([...readFileSync(file, 'utf8').matchAll(pattern)].map(([, code]) => code).sort()).toEqual(words(CODES));
});

test('no doc comment loses its example to a decorator, which editors read as a tag', () => {
  const known = /^(default|example|internal|param|returns|see|throws|typeParam)$/;
  const files = readdirSync('packages', { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
  const tags = [];
  const visit = (file, node) => {
    for (const tag of (node.jsDoc ?? []).flatMap((doc) => doc.tags ?? [])) tags.push([file, tag.tagName.text]);
    ts.forEachChild(node, (child) => visit(file, child));
  };
  for (const file of files) {
    visit(file, ts.createSourceFile(file, readFileSync(`packages/${file}`, 'utf8'), ts.ScriptTarget.Latest));
  }
  expect(tags.filter(([, name]) => name === 'example').length).toBeGreaterThan(10);
  expect(tags.filter(([, name]) => !known.test(name))).toEqual([]);
});
