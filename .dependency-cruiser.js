// The folders of each package, from the top down. A folder may import only from the rows below its own.
// docs/architecture.md draws core's rows.
const LAYERS = {
  nest: ['module', 'handlers filters', 'forms', 'rendering decorators', 'debug', 'platform routes'],
  core: [
    'debug',
    'pages',
    'resolvers',
    'views',
    'helpers',
    'request',
    'runtime',
    'engines forms urls',
    'files contracts',
    'base',
  ],
  check: [
    'command',
    'checking',
    'walking warnings',
    'templates',
    'sites',
    'application',
    'code',
    'project values',
    'report',
  ],
  schematics: ['nest-add pages', 'dto', 'project'],
  nunjucks: ['checking', 'loading generation', 'runtime', 'rendering analysis'],
};

function rulesOf([name, rows]) {
  const source = `^packages/${name}/src/`;
  const folders = rows.map((row) => row.split(' '));
  const downwards = folders.flatMap((row, index) =>
    row.map((folder) => ({
      name: `${name}/${folder} imports only from lower layers`,
      severity: 'error',
      from: { path: `${source}${folder}/` },
      // A file at the top of a package, such as nest-internals.ts, is below every folder unless it is the index.
      to: {
        path: `${source}([^/]+/|index\\.ts)`,
        pathNot: `${source}(${[folder, ...folders.slice(index + 1).flat()].join('|')})/`,
      },
    })),
  );
  const listed = {
    name: `each folder of ${name} has a layer`,
    severity: 'error',
    from: {},
    to: { path: `${source}[^/]+/`, pathNot: `${source}(${folders.flat().join('|')})/` },
  };
  return [...downwards, listed];
}

export default {
  forbidden: [
    ...Object.entries(LAYERS).flatMap(rulesOf),
    { name: 'no cycle between files', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no cycle between folders', severity: 'error', scope: 'folder', from: {}, to: { circular: true } },
  ],
  options: {
    includeOnly: '^packages/',
    exclude: '\\.spec\\.ts$',
    // Type imports count too.
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
