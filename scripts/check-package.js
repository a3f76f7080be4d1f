// Packs the library, installs it into applications in empty folders, and runs real requests there.
// `--only <pattern>` picks applications such as nest11-fastify, and `--check <pattern>` files of src/checks.
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { checkout, run, scratch, STRICT, write } from './outside.js';

const { values: wanted } = parseArgs({ options: { only: { type: 'string' }, check: { type: 'string' } } });

const { devDependencies } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));

const APPLICATIONS = [
  { nest: 11, type: 'commonjs', platform: 'express', typescript: '5' },
  { nest: 11, type: 'commonjs', platform: 'fastify', typescript: '5' },
  { nest: 12, type: 'module', platform: 'express', typescript: '~6.0' },
  { nest: 12, type: 'module', platform: 'fastify', typescript: '~6.0' },
];

/** What needs Nest's internals runs again on these. They are the first releases whose packages install together. */
const EARLIEST = { 11: '11.0.3', 12: '12.0.1' };

const JEST_OF_NEST_NEW = {
  moduleFileExtensions: ['js', 'json', 'ts'],
  rootDir: 'src',
  testRegex: '.e2e-spec.ts$',
  transform: { '^.+\\.(t|j)s$': 'ts-jest' },
  testEnvironment: 'node',
};

/** The packages that the files of src/checks run beside the library. */
function companionsOf(nest, platform) {
  // OpenTelemetry's instrumentation does not support Nest 12. Its packages' latest releases need not fit together.
  const telemetry = ['instrumentation-nestjs-core@0.70', 'instrumentation@0.223', 'sdk-trace-node@2.12', 'api@1.9'];
  // Nest 12 has CSRF protection of its own.
  const csrf = platform === 'express' ? ['csrf-csrf', 'cookie-parser'] : ['@fastify/csrf-protection'];
  return [
    '@sentry/nestjs',
    `@nestjs/cache-manager@${nest === 11 ? 3 : 12}`,
    'cache-manager',
    'keyv',
    'class-transformer',
    'class-validator',
    'zod',
    'passport-local',
    ...(platform === 'express'
      ? [`@nestjs/passport@${nest}`, 'passport', 'express-session', 'helmet', '@codegenie/serverless-express']
      : ['passport', 'cookie', 'session', 'helmet', 'aws-lambda', 'multipart'].map((name) => `@fastify/${name}`)),
    ...(nest === 11 ? csrf : []),
    ...(nest === 11 ? telemetry.map((name) => `@opentelemetry/${name}`) : []),
  ];
}

/** Runs each check in a process of its own, after its `.preload` file if it has one, as tracing tools need. */
function runChecks(folder, { nest, type, platform }, pattern = '') {
  const checks = readdirSync(join(folder, 'dist/checks')).filter((name) => name.endsWith('.check.js'));
  for (const name of checks.filter((each) => each.match(pattern) && each.match(wanted.check))) {
    const preload = `./dist/checks/${name.replace('.check.', '.preload.')}`;
    const flags = existsSync(join(folder, preload)) ? [type === 'module' ? '--import' : '--require', preload] : [];
    run(folder, ['node', ...flags, 'dist/run-check.js', name, platform], { NEST_MAJOR: String(nest) });
  }
}

/** A bare name gets the range that this checkout has for it, so that a new major cannot fail the check. */
function install(folder, packages) {
  const ranged = packages.map((name) => (name in devDependencies ? `${name}@${devDependencies[name]}` : name));
  run(folder, ['npm', 'install', '--no-audit', '--no-fund', ...ranged]);
}

function checkApplication({ nest, type, platform, typescript }, tarball) {
  const folder = join(scratch, `nest${nest}-${platform}`);
  const withJest = type === 'commonjs';
  cpSync(join(checkout, 'test/package/app'), folder, { recursive: true });
  cpSync(join(checkout, 'test/types'), join(folder, 'types'), { recursive: true });
  write(folder, {
    'package.json': { type, jest: JEST_OF_NEST_NEW },
    'tsconfig.json': {
      compilerOptions: { ...STRICT, rootDir: 'src', outDir: 'dist' },
      include: ['src'],
      exclude: ['**/*spec.ts'],
    },
  });
  install(folder, [
    tarball,
    ...['common', 'core', 'cli', 'testing', `platform-${platform}`].map((name) => `@nestjs/${name}@${nest}`),
    ...['rxjs', 'reflect-metadata', '@types/node@20', `typescript@${typescript}`],
    ...companionsOf(nest, platform),
    ...(withJest ? ['jest@30', 'ts-jest@29', 'supertest@7'] : []),
  ]);
  const { scripts } = JSON.parse(readFileSync(join(folder, 'node_modules/nest-view-resolution/package.json'), 'utf8'));
  const atInstall = Object.keys(scripts).filter((name) => /install|prepare/.test(name));
  if (atInstall.length > 0) throw new Error(`npm would warn of the tarball's install script: ${atInstall}`);
  const other = platform === 'express' ? 'fastify' : 'express';
  if (existsSync(join(folder, 'node_modules', other)))
    throw new Error(`An application on ${platform} got ${other} too.`);

  run(folder, ['npx', 'nest', 'build']);
  run(folder, ['node', 'dist/main.js', platform]);
  runChecks(folder, { nest, type, platform });
  if (withJest) run(folder, ['npx', 'jest'], { PLATFORM: platform });
  // One file at a time, since declared views hold for a whole compilation. The library's own types are checked too.
  for (const file of readdirSync(join(folder, 'types'))) {
    write(folder, {
      'types.json': {
        compilerOptions: { ...STRICT, skipLibCheck: false, declaration: true, noEmit: true },
        files: [`types/${file}`],
      },
    });
    run(folder, ['npx', 'tsc', '-p', 'types.json']);
  }
  console.log(`Nest ${nest}, ${type}, ${platform}: ok`);

  const earliest = EARLIEST[nest];
  install(
    folder,
    ['common', 'core', 'testing', `platform-${platform}`].map((name) => `@nestjs/${name}@${earliest}`),
  );
  run(folder, ['node', 'dist/main.js', platform]);
  runChecks(folder, { nest, type, platform }, 'forms|modules|routes');
  console.log(`Nest ${earliest}, ${type}, ${platform}: ok`);
}

/** Installs the committed HEAD, which npm has to build, and renders a page with every default. */
function checkGitUrl() {
  const folder = join(scratch, 'from-git');
  write(folder, { 'package.json': { type: 'module' }, 'views/index.njk': '{{ 6 * 7 }}' });
  cpSync(join(checkout, 'test/package/smallest.js'), join(folder, 'main.js'));
  install(folder, [`git+${pathToFileURL(checkout)}`, '@nestjs/platform-express@12']);
  const page = run(folder, ['node', 'main.js']);
  if (page !== '42') throw new Error(`The application installed from git gave ${page}`);
  console.log('Installed from git: ok');
}

run(checkout, ['npm', 'pack', '--pack-destination', scratch]);
const tarball = join(scratch, readdirSync(scratch)[0]);
run(checkout, ['npx', 'publint', 'run', '--strict', tarball]);
console.log('publint: ok');
for (const application of APPLICATIONS) {
  if (`nest${application.nest}-${application.platform}`.match(wanted.only)) checkApplication(application, tarball);
}
if ('git'.match(wanted.only)) checkGitUrl();
