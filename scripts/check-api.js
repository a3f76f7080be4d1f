// Compares the built package's whole API, protected members and option types included, with the reports in api/.
// With --update it rewrites them. It also fails for an export or a public member that has no doc comment.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { checkout, scratch } from './outside.js';

const ENTRY_POINTS = { index: 'nest', testing: 'testing' };
const quiet = { logLevel: 'none', addToApiReportFile: false };

function check(name, folder) {
  const entry = join(checkout, `dist/esm/${folder}/src/index.d.ts`);
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(checkout, 'package.json'),
    configObject: {
      projectFolder: checkout,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [entry],
          compilerOptions: { module: 'NodeNext', types: ['node'], skipLibCheck: true },
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: join(checkout, 'api'),
        reportTempFolder: scratch,
        // A type that an export mentions is part of the API, whether or not users can import it.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: { default: quiet }, tsdocMessageReporting: { default: quiet } },
    },
  });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: process.argv.includes('--update'),
    printApiReportDiff: true,
  });
  const report = readFileSync(join(scratch, `${name}.api.md`), 'utf8');
  const undocumented = [...report.matchAll(/\(undocumented\)\n\s*(.*)/g)].map(([, line]) => `No doc comment: ${line}`);
  return [
    ...(succeeded ? [] : [`api/${name}.api.md is out of date. If nothing is taken away, run: npm run api`]),
    ...undocumented,
  ];
}

const problems = Object.entries(ENTRY_POINTS).flatMap(([name, folder]) => check(name, folder));
console.log(problems.length > 0 ? problems.join('\n') : 'The API is as reported.');
process.exitCode = problems.length > 0 ? 1 : 0;
