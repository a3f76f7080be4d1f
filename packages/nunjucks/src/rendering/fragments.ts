import { didYouMean, quote, ViewResolutionError, type Model } from '../../../core/src/index.js';
import { Context, type RenderFunction } from './context.js';
import type { Program } from './program.js';

/** A context that keeps what each block writes. */
class RecordingContext extends Context {
  readonly recorded = new Map<string, string>();

  override getBlock(name: string): RenderFunction {
    const block = super.getBlock(name);
    return (env, context, frame, runtime, done) =>
      block(env, context, frame, runtime, (error, output) => {
        if (!error) this.recorded.set(name, (this.recorded.get(name) ?? '') + output);
        done(error, output);
      });
  }
}

/**
 * Renders the whole page and keeps the named blocks. Nothing less gives a block exactly what it has inside its page:
 * the layout's variables, the loop around it, and the condition that hides it.
 */
export async function renderFragments(page: Program, model: Model, names: readonly string[]): Promise<string> {
  const { env, runtime, execution } = page.toolchain;
  const context = new RecordingContext(env, model, page.blocks);
  const frame = new runtime.Frame();
  await execution.run(page.file, (done) => page.start(context, frame, done));

  let output = '';
  for (const name of names) {
    const definitions = context.blocks[name];
    if (!definitions) throw unknownBlock(name, page, Object.keys(context.blocks));
    // The layout has no place for it, so it exists only to be a fragment.
    if (!context.recorded.has(name) && definitions.length === 1 && page.outerBlocks.includes(name)) {
      await execution.run(page.file, (done) => context.getBlock(name)(env, context, frame, runtime, done));
    }
    output += context.recorded.get(name) ?? '';
  }
  return output;
}

function unknownBlock(name: string, page: Program, known: string[]): ViewResolutionError {
  const blocks = known.length > 0 ? `Its blocks are: ${known.join(', ')}.` : 'It has no blocks.';
  return new ViewResolutionError(
    'FRAGMENT_NOT_FOUND',
    `${page.file} has no block ${quote(name)}.${didYouMean(name, known)} ${blocks}`,
  );
}
