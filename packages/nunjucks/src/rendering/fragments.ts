import { didYouMean, quote, ViewResolutionError, type TemplateJob } from '#core';
import { Context, type RenderFunction } from './context.js';
import type { Program } from './program.js';

/** A context that keeps what each block writes. */
class RecordingContext extends Context {
  /** The blocks in the order in which they started. Under `asyncAll` they can finish in another order. */
  readonly recorded: { name: string; output?: string }[] = [];

  override getBlock(name: string): RenderFunction {
    const block = super.getBlock(name);
    return (env, context, frame, runtime, done) => {
      const record: RecordingContext['recorded'][number] = { name };
      this.recorded.push(record);
      block(env, context, frame, runtime, (error, output) => done(error, (record.output = output)));
    };
  }

  outputsOf(name: string): (string | undefined)[] {
    return this.recorded.filter((record) => record.name === name).map(({ output }) => output);
  }

  /** The block `name`, or one that contains it, that no layout renders. Such a block exists only as a fragment. */
  unplacedAround(name: string, seen = new Set<string>()): string | undefined {
    const outermost = this.blocks[name]?.at(-1)?.outermost;
    if (outermost === undefined || outermost === name) return outermost;
    return seen.has(name) ? undefined : this.unplacedAround(outermost, seen.add(name));
  }
}

/**
 * Renders the whole page and keeps the named blocks. Only that gives a block what it has inside its page:
 * the layout's variables, the loop around it, and the condition that hides it.
 */
export async function renderFragments(page: Program, job: TemplateJob, names: readonly string[]): Promise<string> {
  const { env, runtime, execution } = page.toolchain;
  const context = new RecordingContext(env, job, page.blocks).withModel();
  const frame = new runtime.Frame();
  await execution.run(page.file, (done) => page.start(context, frame, done));

  let output = '';
  for (const name of names) {
    if (!context.blocks[name]) throw unknownBlock(name, page, Object.keys(context.blocks));
    const unplaced = context.unplacedAround(name);
    if (unplaced !== undefined && context.outputsOf(unplaced).length === 0) {
      await execution.run(page.file, (done) => context.getBlock(unplaced)(env, context, frame, runtime, done));
    }
    output += context.outputsOf(name).join('');
  }
  return output;
}

function unknownBlock(name: string, page: Program, known: string[]): ViewResolutionError {
  const blocks = known.length > 0 ? `Its blocks are: ${known.join(', ')}.` : 'It has no blocks.';
  return new ViewResolutionError(
    'FRAGMENT_NOT_FOUND',
    `${page.file} has no block ${quote(name)}.${didYouMean(name, known)} ${blocks}`,
    { file: page.file },
  );
}
