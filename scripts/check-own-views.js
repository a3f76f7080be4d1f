// Runs the built check command on the sample and on the benchmark's pages. Even a warning fails.
import { COMMAND } from './check-command.js';
import { checkout, run } from './outside.js';

const APPLICATIONS = {
  sample: [],
  benchmark: ['govuk-frontend', 'nhsuk-frontend'].flatMap((name) => ['--search-path', `node_modules/${name}/dist`]),
};

for (const [name, args] of Object.entries(APPLICATIONS)) {
  const output = run(checkout, [
    process.execPath,
    COMMAND,
    'check',
    '--project',
    `apps/${name}/tsconfig.app.json`,
    ...args,
  ]);
  const summary = output.trim().split('\n').at(-1);
  if (!summary.startsWith('Found 0 errors. ')) {
    console.error(output);
    process.exit(1);
  }
  console.log(`${name}: ${summary}`);
}
