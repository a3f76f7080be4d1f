import type { Node, NodeWith } from '#nunjucks';
import { isVendored, type Template } from '../templates/template.js';
import type { Position } from './position.js';

/** Walks the first definition of a block in the chain, from the template at index `from` on. */
export function runBlock(name: string, position: Position, from = 0): void {
  const { walk, chain, scope } = position;
  for (const [index, template] of chain.entries()) {
    const body = bodyOf(template, name);
    if (!body || index < from) continue;
    const inside = { ...position, template, block: name, isBranch: false, scope: scope.push('isolated') };
    return walk.visits.visit(body, () => walk.run(body, inside));
  }
}

/** Keeps the blocks of a page's chain for later, since those that are overridden may never be walked. */
export function postponeBlocks(position: Position): void {
  const { walk, chain, scope } = position;
  for (const template of chain.filter(({ file }) => !isVendored(file))) {
    for (const block of template.blocks.keys()) {
      const body = bodyOf(template, block) as Node;
      walk.visits.postpone(body, () =>
        walk.run(body, { ...position, template, block, isUnused: true, scope: scope.push('isolated') }),
      );
    }
  }
}

/** Warns of each block of a page that no other template of its chain has. `isWhole` is `false` if a layout is not known. */
export function checkPlaces({ walk, chain }: Position, isWhole: boolean): void {
  for (const template of isWhole ? chain.slice(0, -1) : chain) {
    const others = chain.filter((each) => each !== template);
    for (const block of template.outermostBlocks) {
      const { name: at } = block as NodeWith<'name'>;
      const word = String(at.value);
      const hasPlace =
        !isWhole || others.some(({ blocks }) => blocks.has(word)) || walk.application.fragments.has(word);
      const message = (): string => `No layout has a place for the block '${word}', so it is never shown.`;
      const candidates = (): string[] => others.flatMap(({ blocks }) => [...blocks.keys()]);
      walk.ledger.use(template, block, hasPlace ? undefined : { at, word, severity: 'warning', message, candidates });
    }
  }
}

function bodyOf({ blocks }: Template, name: string): Node | undefined {
  return (blocks.get(name) as NodeWith<'body'> | undefined)?.body;
}
