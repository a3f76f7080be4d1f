import ejs7 from 'ejs';
import ejs3 from 'ejs3';
import { Eta } from 'eta';
import { engine as expressHandlebars } from 'express-handlebars';
import hbs from 'hbs';
import { Liquid } from 'liquidjs';
import { relative } from 'node:path';
import pug from 'pug';

export const shout = (text) => `${text.toUpperCase()}!`;

const ejs = (library) => ({
  extension: 'ejs',
  create: () => library.renderFile,
  print: (name) => `<%= ${name} %>`,
});
const handlebars = { print: (name) => `{{${name}}}` };

/** Each engine as an application hands it to `app.engine()`, with the helper `shout` where helpers are registered. */
export const ENGINES = {
  'EJS 3': ejs(ejs3),
  'EJS 7': ejs(ejs7),
  Pug: { extension: 'pug', create: () => pug.__express, print: (name) => `| #{${name}}` },
  hbs: {
    ...handlebars,
    extension: 'hbs',
    create(root) {
      const instance = hbs.create();
      instance.registerHelper('shout', shout);
      // hbs holds renderings back until it has read these.
      instance.registerPartials(`${root}/partials`);
      return instance.__express;
    },
  },
  'express-handlebars': {
    ...handlebars,
    extension: 'handlebars',
    create: () => expressHandlebars({ helpers: { shout } }),
  },
  LiquidJS: {
    extension: 'liquid',
    create() {
      const liquid = new Liquid({ extname: '.liquid', outputEscape: 'escape' });
      liquid.registerFilter('shout', shout);
      return liquid.express();
    },
    print: (name) => `{{ ${name} }}`,
  },
  // Eta has no function for Express, so applications write this one.
  Eta: {
    extension: 'eta',
    create(root) {
      const eta = new Eta({ views: root });
      return (file, data, done) => done(null, eta.render(relative(root, file), data));
    },
    print: (name) => `<%= it.${name} %>`,
  },
};
