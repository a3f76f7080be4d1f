// An application that uses each part which the library loads late. It prints the start of each answer, and exits.
import { Get, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { CsvView, ModelAndView, ViewController, ViewResolutionModule } from 'nest-view-resolution';

class Pages {
  csv() {
    const view = new CsvView({ rows: 'rows', columns: { Title: 'title' } });
    return new ModelAndView(view, { rows: [{ title: 'Emma' }] }, { download: 'books.csv' });
  }
  file() {
    return 'forward:/site.css';
  }
  broken() {
    return 'missing';
  }
}
for (const name of ['csv', 'file', 'broken']) {
  Get(name)(Pages.prototype, name, Object.getOwnPropertyDescriptor(Pages.prototype, name));
}
ViewController()(Pages);

class Site {}
const options = { handlers: 'explicit', debug: true, webRoot: 'public', assets: {} };
Module({ imports: [ViewResolutionModule.forRoot(options)], controllers: [Pages] })(Site);

async function main() {
  const app = await NestFactory.create(Site, new ExpressAdapter(), { logger: false });
  await app.listen(0, '127.0.0.1');
  const answers = {};
  for (const path of ['csv', 'file', 'broken', 'assets/site.css']) {
    const response = await fetch(`${await app.getUrl()}/${path}`, { headers: { accept: 'text/html' } });
    const [type, download] = ['content-type', 'content-disposition'].map((name) => response.headers.get(name));
    answers[path] = { status: response.status, type, download, text: await response.text() };
  }
  console.log(JSON.stringify(answers));
  await app.close();
}
void main();
