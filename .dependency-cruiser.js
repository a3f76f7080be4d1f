// The folders of each package, from the top down. A folder may import only from the rows below its own.
// docs/architecture.md draws the same rows.
const LAYERS = {
  core: [
    'render template',
    'resolver error-pages',
    'redirect dispatch',
    'base-view',
    'helpers',
    'flash htmx negotiation',
    'exchange',
    'runtime',
    'chain',
    'debug',
    'engine routes',
    'url files',
    'view charset lifecycle',
    'options',
    'errors model locale',
  ],
};

function rulesOf([name, rows]) {
  const source = `^packages/${name}/src/`;
  const folders = rows.map((row) => row.split(' '));
  const downwards = folders.flatMap((row, index) =>
    row.map((folder) => ({
      name: `${name}/${folder} imports only from lower layers`,
      severity: 'error',
      from: { path: `${source}${folder}/` },
      to: { path: source, pathNot: `${source}(${[folder, ...folders.slice(index + 1).flat()].join('|')})/` },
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
  forbidden: Object.entries(LAYERS).flatMap(rulesOf),
  options: {
    includeOnly: '^packages/',
    exclude: '\\.spec\\.ts$',
    // Type imports count too.
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
