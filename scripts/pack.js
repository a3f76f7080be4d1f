// Run by npm before and after it packs. An install from git needs the "prepare" script to build the package. In a
// tarball, which is built already, npm would warn of it as an install script, so the tarball's manifest lacks it.
import { copyFileSync, readFileSync, renameSync, writeFileSync } from 'node:fs';

const KEPT = 'dist/package.json.kept';

if (process.argv[2] === 'before') {
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  delete manifest.scripts.prepare;
  copyFileSync('package.json', KEPT);
  writeFileSync('package.json', `${JSON.stringify(manifest, null, 2)}\n`);
} else {
  renameSync(KEPT, 'package.json');
}
