import { realpath, stat } from 'node:fs/promises';
import { stampOf, type AssetFile } from './asset-folder.js';
import { isMissing } from './public-files.js';

/** Whether a file has changed since it was hashed. A file that was replaced by a symbolic link counts as gone. */
export async function stateOnDisk({ realPath, stamp }: AssetFile): Promise<'same' | 'changed' | 'gone'> {
  try {
    const [path, stats] = await Promise.all([realpath(realPath), stat(realPath)]);
    if (path !== realPath || !stats.isFile()) return 'gone';
    return stampOf(stats) === stamp ? 'same' : 'changed';
  } catch (error) {
    if (isMissing(error)) return 'gone';
    throw error;
  }
}
