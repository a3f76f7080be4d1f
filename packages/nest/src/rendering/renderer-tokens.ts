import type { Type } from '@nestjs/common';

const CLASSES = Symbol.for('nest-view-resolution.ViewRenderer');

/**
 * Every `ViewRenderer` class in the process. An ESM application that uses a CommonJS package has two builds of this
 * library, and each injects its own class. Only the process is common to both, and nothing else is kept there.
 */
export const rendererClasses = ((globalThis as { [CLASSES]?: Set<Type> })[CLASSES] ??= new Set());
