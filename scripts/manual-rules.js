// The rules that the manual must keep, apart from its examples. Each rule gives a list of problems.
import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { anchors, localLinks } from './markdown.js';

const MAX_WORDS = 26_000;
const REFERENCE = 'docs/reference.md';
/** npm packs these whatever `files` says. */
const ALWAYS_SHIPPED = ['README.md', 'LICENSE', 'package.json'];

/** What is wrong with the manual in the folder `root`. `pages` are the paths of the README and the pages of docs/. */
export function problemsOfManual(root, pages) {
  const read = (path) => readFileSync(join(root, path), 'utf8');
  const shipped = [...ALWAYS_SHIPPED, ...JSON.parse(read('package.json')).files];
  const files = {
    read,
    exists: (path) => existsSync(join(root, path)),
    isShipped: (path) => shipped.some((entry) => path === entry || path.startsWith(`${entry}/`)),
  };
  const allPages = [...pages, 'CHANGELOG.md', 'CONTRIBUTING.md'];
  const listed = localLinks(read('README.md')).map((link) => link.split('#')[0]);
  return [
    ...excessWords(pages.map(read).join('\n')),
    ...allPages.flatMap((page) => badLinks(page, files)),
    ...allPages.flatMap((page) => unsafeCommands(page, read(page))),
    ...pages
      .filter((page) => page !== 'README.md' && !listed.includes(page))
      .map((page) => `README.md does not link to ${page}.`),
    ...missingFromReference(read('api/index.api.md'), read(REFERENCE)),
  ];
}

/** Counts as `wc -w` does, so code and the bars of tables count too. */
function excessWords(text) {
  const words = text.match(/\S+/g).length;
  return words > MAX_WORDS ? [`README.md and docs/ have ${words} words. The limit is ${MAX_WORDS}.`] : [];
}

function badLinks(page, { read, exists, isShipped }) {
  return localLinks(read(page)).flatMap((link) => {
    const [path, anchor] = link.split('#');
    const target = path ? posix.join(posix.dirname(page), path) : page;
    if (!exists(target)) return `${page} links to ${link}, which is missing.`;
    if (isShipped(page) && !isShipped(target)) return `${page} links to ${link}, which the package does not ship.`;
    if (anchor && !anchors(read(target)).includes(anchor)) return `${page} links to ${link}, which is no heading.`;
    return [];
  });
}

/** The library is not published on npm, so a command that fetches its name there would run somebody else's code. */
function unsafeCommands(page, text) {
  const commands = text.match(/\b(?:npm|npx|pnpm|yarn|bunx?|nest) [^`\n&;|]*/g) ?? [];
  return commands.filter(mayFetchLibrary).map((command) => `${page} may fetch the library from npm: ${command}`);
}

function mayFetchLibrary(command) {
  if (!/ nest-view-resolution(?:[ @]|$)/.test(command)) return false;
  if (command.includes('nest add ') && !command.includes(' --skip-install')) return true;
  return !/^(?:npx --no --|nest) /.test(command);
}

/** The options and hooks in the API report that the reference does not name. The getters of options need no entry. */
function missingFromReference(report, reference) {
  const optionLists = [...report.matchAll(/^(?:export )?interface \w+Options\b.*\{\n([^]*?)^\}/gm)];
  const options = optionLists.flatMap(([, members]) => [...members.matchAll(/^ {4}(?:readonly )?(\w+)/gm)]);
  const hooks = report.matchAll(/^ {4}protected (?:abstract )?(?!get\w+\(\)|isRedirect)(\w+)\(/gm);
  const named = new Set(reference.match(/`[^`]+`/g).flatMap((code) => code.match(/\w+/g) ?? []));
  const wanted = new Set([...options, ...hooks].map(([, name]) => name));
  return [...wanted].filter((name) => !named.has(name)).map((name) => `${REFERENCE} does not name ${name}.`);
}
