import { didYouMean, quote } from '#core';
import type { Environment, Frame, Runtime } from '../internals.js';
import type { Context } from '../rendering/context.js';
import { guardedRuntime } from '../rendering/guarded-runtime.js';
import { nearMiss } from './near-miss.js';

interface Site {
  readonly file: string;
  readonly line: number;
  readonly name: string;
}

/** Where a template reads a variable or a property. */
export interface ReadSite extends Site {
  /** For a property, what stands before it, such as `event.`. */
  readonly owner: string;
  readonly isOptional: boolean;
}

/** Where a template defines a block. */
export interface BlockSite extends Site {
  /** Whether it is inside another block, and so is rendered even if no layout names it. */
  readonly isNested: boolean;
}

/** What the code of `watchingConstructs` calls beside Nunjucks' runtime. */
interface WatchingRuntime extends Runtime {
  checkName(site: ReadSite, context: Context, frame: Frame, value: unknown): unknown;
  checkedMember(site: ReadSite, context: Context, target: unknown, key: string): unknown;
  /** As `env.getFilter`, but its error suggests a similar name. */
  filterNamed(env: Environment, name: string): unknown;
  /** Records a template's blocks when it starts: the page first, and then each layout. */
  noteBlocks(context: Context, blocks: readonly BlockSite[]): void;
  /** Called by the outermost layout. Warns of blocks that no layout renders. */
  checkBlocks(context: Context): void;
}

/** The runtime for `debug`, which warns of a missing name that looks like a typo for an existing one. */
export function watchingRuntime(): WatchingRuntime {
  const runtime = guardedRuntime();
  const templatesOf = new WeakMap<Context, (readonly BlockSite[])[]>();

  const warn = ({ job }: Context, { file, line }: Site, problem: string, near: string): void =>
    job.debug?.warn(`${file}, line ${line}: ${problem}. Did you mean ${quote(near)}?`);

  const checkRead = (site: ReadSite, context: Context, names: readonly string[]): void => {
    const near = names.includes(site.name) ? undefined : nearMiss(site.name, names, site.isOptional);
    if (near !== undefined) warn(context, site, `${quote(site.owner + site.name)} is not defined`, site.owner + near);
  };

  return {
    ...runtime,
    checkName(site, context, frame, value) {
      if (value !== undefined) return value;
      const everywhere = [...Object.keys(context.env.globals), ...propertiesOf(context.job.helpers)];
      // `{% if from %}` is not a typo for the helper `form`: a helper always exists, so no template tests for it.
      const offered = everywhere.filter((name) => !site.isOptional || name === site.name);
      return checkRead(site, context, [...variablesOf(frame), ...context.variableNames(), ...offered]);
    },
    checkedMember(site, context, target, key) {
      const value = runtime.memberLookup(target, key);
      if (value === undefined) checkRead(site, context, propertiesOf(target));
      return value;
    },
    filterNamed(env, name) {
      try {
        return env.getFilter(name);
      } catch (cause) {
        const suggestion = didYouMean(name, Object.keys(env.filters));
        throw suggestion ? new Error(`filter not found: ${name}.${suggestion}`, { cause }) : cause;
      }
    },
    noteBlocks(context, blocks) {
      templatesOf.set(context, [...(templatesOf.get(context) ?? []), blocks]);
    },
    checkBlocks(context) {
      const templates = templatesOf.get(context) ?? [];
      const placed = templates.flatMap((blocks) => (blocks === templates.at(-1) ? blocks : blocks.filter(isNested)));
      const places = placed.map(({ name }) => name);
      for (const blocks of templates) {
        const unfilled = places.filter((place) => !blocks.some(({ name }) => name === place));
        for (const block of blocks) {
          if (places.includes(block.name) || context.job.blocks?.includes(block.name)) continue;
          const near = nearMiss(block.name, unfilled, false);
          if (near !== undefined)
            warn(context, block, `no layout has a place for the block ${quote(block.name)}`, near);
        }
      }
    },
  };
}

function isNested(block: BlockSite): boolean {
  return block.isNested;
}

function variablesOf(frame: Frame | undefined): string[] {
  if (!frame) return [];
  const { variables, parent } = frame as Frame & { variables: object; parent?: Frame };
  return [...Object.keys(variables), ...variablesOf(parent)];
}

/** The names of a value's properties, its class's too. No getter is run. */
function propertiesOf(value: unknown): string[] {
  // String and array methods such as `link` and `values` resemble many property names, and would cause false warnings.
  if (typeof value === 'string' || Array.isArray(value)) return ['length'];
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return [];
  try {
    const prototype: unknown = Object.getPrototypeOf(value);
    // The last prototype is Object's.
    const hasClass = prototype !== null && Object.getPrototypeOf(prototype) !== null;
    return [...Object.getOwnPropertyNames(value), ...(hasClass ? propertiesOf(prototype) : [])];
  } catch {
    // A proxy may refuse, and a warning must not fail the page.
    return [];
  }
}
