import { beforeAll, expect, it } from '@jest/globals';
import { checkProject, STOCK } from '../../../../test/support/checked-project.js';

let project: ReturnType<typeof checkProject>;
beforeAll(() => {
  project = checkProject({ 'src/main.ts': `${STOCK}res.render('page', { a: 1, b: 2 });`, 'views/page.njk': '' });
});
const problemsOf = (page: string) => project.with({ 'views/page.njk': page }).problems;

it.each([
  ['{% if a && b %}{% endif %}', "Nunjucks has no '&&'. Write 'and'.", 1, 9],
  ['{% if (a\n  && b) %}{% endif %}', "Nunjucks has no '&&'. Write 'and'.", 2, 3],
  ['<p>Hi!</p>\n{{ "&&" || b }}', "Nunjucks has no '||'. Write 'or'.", 2, 9],
  ['{% if a != 1 and !b %}{% endif %}', "Nunjucks has no '!'. Write 'not'.", 1, 18],
  ['{{ a ?? b }}', "Nunjucks has no '??'. Write 'a | default(b)'.", 1, 6],
  ['{{ a ? 1 : 2 }}', "Nunjucks has no '?'. Write 'a if condition else b'.", 1, 6],
])('explains %j', (page, advice, line, column) => {
  expect(problemsOf(page)).toMatchObject([{ message: expect.stringContaining(advice), line, column }]);
});

it.each(['<script>a && b</script>{{ "a || b" c }}', '{# {{ a && b }} #}{{ a b }}', '{{ a b }}\n{{ a && b }}'])(
  'adds nothing to the error in %j',
  (page) => expect(problemsOf(page)).toMatchObject([{ message: 'expected variable end' }]),
);
