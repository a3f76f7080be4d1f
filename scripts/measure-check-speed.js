// Times the check command beside `tsc --noEmit` on generated applications of 100 and 1,000 templates, and the answer
// of `--watch` to an edit. It needs a build. `--runs` says how many runs each median is taken from.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { COMMAND, linkLibrary, watchCheck } from './check-command.js';
import { checkout, scratch, STRICT, write } from './outside.js';

const { values: options } = parseArgs({ options: { runs: { type: 'string', default: '3' } } });
const TSC = join(checkout, 'node_modules/typescript/bin/tsc');
const PAGES = ['list', 'detail', 'form', 'history'];

const SHARED = {
  'views/layout.njk': `<title>{% block title %}{% endblock %} {{ shop.name }}</title>{% include "menu.njk" %}
{% if notice %}<p>{{ notice }}</p>{% endif %}{% block content %}{% endblock %}`,
  'views/menu.njk': '{% for link in shop.links %}<a href="{{ url(link.path) }}">{{ link.text }}</a>{% endfor %}',
  'views/macros.njk': `{% macro field(name, initial, type="text") %}
<input name="{{ name }}" type="{{ type }}" value="{{ form.value(name, initial) }}"> {{ form.error(name) }}{% endmacro %}
{% macro tree(item) %}{{ item.name }}{% for part in item.parts %}{{ tree(part) }}{% endfor %}{% endmacro %}`,
};

/** One feature: an entity, a service, a controller with four pages, and a partial that they share. */
function featureOf(n) {
  const handlers = PAGES.map(
    (page) => `  @Get('${page}/:id') @RenderView('f${n}/${page}')
  async ${page}(@Param('id') id: string) { return { item: await this.store.get(id), items: await this.store.all() }; }`,
  );
  const page = `{% extends "layout.njk" %}{% import "macros.njk" as m %}
{% block title %}{{ item.name }}{% endblock %}{% block content %}
<h1>{{ item.name | upper }} {{ item.created.getFullYear() }} {{ item.owner.email }}</h1>{{ m.tree(item) }}
{% for row in items | sort(attribute="name") %}{% include "./row.njk" %}{% else %}{{ t("None") }}{% endfor %}
{{ m.field("name", item.name) }} {{ m.field("price", item.price, type="number") }} {{ m.field("email", item.owner.email) }}
{% if item.tags.length %}{{ item.tags | join(", ") }}{% endif %}{% endblock %}`;
  return {
    [`src/f${n}.ts`]: `import { Get, Injectable, Param } from '@nestjs/common';
import { RenderView, ViewController } from 'nest-view-resolution';
export class Item${n} { id = 0; name = ''; price = 0; created = new Date(); tags: string[] = []; parts: Item${n}[] = []; owner = { email: '' }; }
@Injectable() export class Store${n} {
  async all(): Promise<Item${n}[]> { return [new Item${n}()]; }
  async get(id: string): Promise<Item${n}> { return (await this.all())[Number(id)]; }
}
@ViewController('f${n}') export class Controller${n} {
  constructor(private readonly store: Store${n}) {}
${handlers.join('\n')}
}`,
    [`views/f${n}/row.njk`]: `<a href="{{ route('Controller${n}.detail', row) }}">{{ loop.index }} {{ row.name }} {{ row.price.toFixed(2) }}</a>`,
    ...Object.fromEntries(PAGES.map((name) => [`views/f${n}/${name}.njk`, page])),
  };
}

function writeApplication(templates) {
  const folder = join(scratch, String(templates));
  const numbers = Array.from({ length: templates / (PAGES.length + 1) }, (_, n) => n);
  linkLibrary(folder);
  write(folder, {
    ...SHARED,
    ...Object.assign({}, ...numbers.map(featureOf)),
    'package.json': { type: 'module' },
    'tsconfig.json': { compilerOptions: STRICT, include: ['src'] },
    'src/app.module.ts': `import { Module } from '@nestjs/common';
import { ViewResolutionModule } from 'nest-view-resolution';
${numbers.map((n) => `import { Controller${n} } from './f${n}.js';`).join('\n')}
const sharedModel = () => ({ shop: { name: 'Shop', links: [{ path: '/', text: 'Home' }] } });
@Module({
  imports: [ViewResolutionModule.forRoot({ handlers: 'explicit', helpers: true, sharedModel })],
  controllers: [${numbers.map((n) => `Controller${n}`).join(', ')}],
})
export class AppModule {}`,
  });
  return folder;
}

const REPORT_CPU = `data:text/javascript,process.on('exit',()=>{const{user,system}=process.cpuUsage();console.error((user+system)/1e6)})`;

/** The seconds that a script takes, on the clock and of CPU time. */
function time(cwd, ...args) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--import', REPORT_CPU, ...args], {
    cwd,
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(stdout + stderr);
  return { clock: (performance.now() - started) / 1000, cpu: Number(stderr), stdout };
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)].toFixed(2);

for (const templates of [100, 1000]) {
  const folder = writeApplication(templates);
  const runs = Array.from({ length: Number(options.runs) }, () => ({
    tsc: time(folder, TSC, '--noEmit'),
    check: time(folder, COMMAND, 'check'),
  }));
  console.log(`\n${templates} templates. ${runs[0].check.stdout.trim()}`);
  for (const tool of ['tsc', 'check']) {
    console.log(
      `${tool}: ${median(runs.map((run) => run[tool].clock))} s, ${median(runs.map((run) => run[tool].cpu))} s of CPU`,
    );
  }

  const watcher = watchCheck(folder);
  await watcher.next();
  const answers = [];
  for (const [index, file] of ['layout', 'f0/list', 'macros', 'f1/row', 'menu'].entries()) {
    const path = `views/${file}.njk`;
    const text = `${readFileSync(join(folder, path), 'utf8')}\n{{ url.gone }}`;
    const started = performance.now();
    const { problems } = await watcher.edit(path, text);
    if (problems.length !== index + 1) throw new Error(`The edit of ${file} gave ${JSON.stringify(problems)}`);
    answers.push((performance.now() - started) / 1000);
  }
  watcher.stop();
  console.log(`--watch: ${median(answers)} s, at most ${Math.max(...answers).toFixed(2)} s`);
}
