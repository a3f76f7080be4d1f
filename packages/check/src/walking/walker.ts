import { dirname, join } from 'node:path';
import { importedNamesOf, nameOf, type FromImportNode, type Node, type NodeWith } from '#nunjucks';
import type { Application } from '../sites/read-application.js';
import type { TemplateFolder } from '../templates/template-folder.js';
import { isVendored, type Template } from '../templates/template.js';
import { saysEnough, type ViewList } from '../templates/view-list.js';
import { Fingerprints } from '../values/fingerprints.js';
import { memberOf } from '../values/members.js';
import { dictionaryOf, HOLE, textsOf, union, UNKNOWN, type Value } from '../values/value.js';
import { checkPlaces, postponeBlocks, runBlock } from './blocks.js';
import { evaluate } from './expressions.js';
import { Variables } from './given.js';
import type { Ledger } from './ledger.js';
import type { Position, Walk } from './position.js';
import { Context, Scope } from './scope.js';
import { runStatement } from './statements.js';
import { Visits } from './visits.js';

/** The templates that a tag may name. `isComplete` is `false` if it may name others too. */
interface Targets {
  readonly templates: readonly Template[];
  readonly isComplete: boolean;
}

/** Walks pages as Nunjucks would render them, following `extends`, `include` and `import` within one setup. */
export class Walker implements Walk {
  readonly visits = new Visits();
  readonly fingerprints = new Fingerprints();
  readonly evaluate = evaluate;
  /** Gets the file of each template that the walk enters. */
  onReach: (file: string) => void = () => {};
  readonly #variables: Variables;
  /** What each template exports when it is imported without context. */
  readonly #exports = new Map<Template, Value>();
  /** The layouts that the `extends` tags of a top level have named so far. */
  readonly #layouts = new WeakMap<readonly Template[], Targets>();

  constructor(
    readonly application: Application,
    readonly ledger: Ledger,
    private readonly folder: TemplateFolder,
    private readonly views: ViewList,
  ) {
    this.#variables = new Variables(application);
  }

  /** Walks a template as a page with this model. */
  walkPage(file: string, model: Value): void {
    this.visits.startPage();
    const template = this.folder.load(file);
    this.#enter(template, new Scope(new Context(this.#variables.withModel(model)), 'top'), {});
  }

  run(node: Node, position: Position): void {
    const { scope, chain, isBranch } = position;
    const tag = node as NodeWith<'name' | 'template' | 'target'> & FromImportNode;
    switch (node.typename) {
      case 'Block':
        // The top level of a template that extends another prints nothing.
        if (position.block !== undefined || !this.#layouts.has(chain)) runBlock(nameOf(tag.name), position);
        return;
      case 'Extends': {
        const [known, named] = [this.#layouts.get(chain), this.#targetsOf(tag.template, position)];
        const templates = [...(known?.templates ?? []), ...named.templates];
        return void this.#layouts.set(chain, {
          templates,
          isComplete: named.isComplete && (known?.isComplete ?? true),
        });
      }
      case 'Include':
        return this.#include(this.#targetsOf(tag.template, position), position);
      case 'Import':
        return scope.define(nameOf(tag.target), this.#import(tag, position), !isBranch);
      case 'FromImport': {
        const exported = this.#import(tag, position);
        for (const { name, alias } of importedNamesOf(tag)) {
          // The inspection reports a name that is not exported.
          const { verdict, value } = memberOf(exported, nameOf(name));
          scope.define(nameOf(alias), verdict === 'hit' ? value : UNKNOWN, !isBranch);
        }
        return;
      }
      default:
        runStatement(node, position);
    }
  }

  runSuper(position: Position): void {
    runBlock(position.block ?? '', position, position.chain.indexOf(position.template) + 1);
  }

  /** Walks a template's top level, and then that of each layout that it may extend. */
  #enter(template: Template, scope: Scope, from: Partial<Position>, below: readonly Template[] = []): void {
    const { tree } = template;
    const { guards, isGuarded, isUnused, isInMacro } = from;
    const chain = [...below, template];
    const position: Position = { walk: this, template, scope, chain, guards, isGuarded, isUnused, isInMacro };
    this.onReach(template.file);
    if (!tree) return this.#finishUnseen(position);
    this.visits.visit(tree, (isExact) => {
      scope.context.isOpen ||= !isExact;
      this.run(tree, position);
      const layouts = this.#layouts.get(chain);
      const parents = layouts?.templates.filter((each) => !chain.includes(each)) ?? [];
      for (const parent of parents) this.#enter(parent, scope, position, chain);
      if (layouts && (!layouts.isComplete || parents.length === 0)) this.#finishUnseen(position);
      if (!layouts) checkPlaces(position, true);
      if (!layouts) postponeBlocks(position);
    });
  }

  /** A layout that cannot be seen may place any block, and set any variable before it. */
  #finishUnseen(position: Position): void {
    position.scope.context.isOpen = true;
    const blocks = position.chain.flatMap(({ outermostBlocks }) => outermostBlocks) as NodeWith<'name'>[];
    for (const name of new Set(blocks.map((block) => nameOf(block.name)))) runBlock(name, position);
    checkPlaces(position, false);
    postponeBlocks(position);
  }

  #include({ templates, isComplete }: Targets, position: Position): void {
    for (const template of templates.filter(({ file }) => !isVendored(file))) {
      const context = position.scope.context.copy();
      // A template that only matches a pattern may be meant for another place, with other variables.
      context.isOpen ||= !isComplete;
      this.#enter(template, new Scope(context, 'top', [position.scope]), position);
    }
  }

  #import(tag: NodeWith<'template'> & Pick<FromImportNode, 'withContext'>, position: Position): Value {
    const { templates, isComplete } = this.#targetsOf(tag.template, position);
    const exportsOf = (template: Template, scope: Scope): Value => {
      if (!template.tree || this.visits.isActive(template.tree)) return UNKNOWN;
      this.#enter(template, scope, tag.withContext ? position : {});
      return dictionaryOf(scope.variables, [], scope.context.isOpen);
    };
    const values = templates.map((template) => {
      if (tag.withContext)
        return exportsOf(template, new Scope(position.scope.context.copy(), 'top', [position.scope]));
      this.onReach(template.file);
      const value =
        this.#exports.get(template) ?? exportsOf(template, new Scope(new Context(this.#variables.withoutModel), 'top'));
      if (value !== UNKNOWN) this.#exports.set(template, value);
      return value;
    });
    return union(isComplete ? values : [...values, UNKNOWN]);
  }

  #targetsOf(name: Node, position: Position): Targets {
    const { folder, views } = this;
    const names = textsOf(this.evaluate(name, position));
    const found = names.map((each) => (each.includes(HOLE) ? undefined : folder.find(each, position.template)));
    const matches = names
      .filter((each) => each.includes(HOLE) && saysEnough(each))
      .flatMap((each) =>
        views.filesAt(folder.files.isRelative(each) ? join(dirname(position.template.file), each) : each),
      )
      .map((file) => folder.load(file));
    return {
      templates: [...found.filter((each) => each !== undefined), ...matches],
      isComplete: names.length > 0 && found.every(Boolean),
    };
  }
}
