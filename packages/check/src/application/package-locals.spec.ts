import { expect, it } from '@jest/globals';
import { checkProject, STOCK } from '../../../../test/support/checked-project.js';

const SOURCE = `${STOCK}res.render('page');\n`;

it("knows what a package's middleware puts in locals", () => {
  const { all } = checkProject({
    'src/main.ts': `import '@shop/banner/middleware';\n${SOURCE}`,
    'node_modules/@shop/banner/package.json': '{ "peerDependencies": { "express": "*" } }',
    'node_modules/@shop/banner/middleware.d.ts': 'export {};',
    'node_modules/@shop/banner/lib/add.js': 'r.locals.banner={};r.locals.mood ??= 1;if(r.locals.gone==1);',
    'views/page.njk': '{{ banner.html }} {{ mood }} {{ gone }}',
  });
  expect(all).toEqual(["views/page.njk: Cannot find name 'gone'."]);
});

it("knows the names of Express's Locals, and prefers the values that the application writes", () => {
  const { all } = checkProject({
    'src/main.ts': `${SOURCE}
      declare global { namespace Express { interface Locals { banner: { id: number }; theme: { name: string } } } }
      res.locals.theme = { name: 'dark' };`,
    'views/page.njk': '{{ banner.html }} {{ theme.colour }}',
  });
  expect(all).toEqual([expect.stringContaining("Property 'colour' does not exist")]);
});
