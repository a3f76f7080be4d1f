import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const PACKAGES = ['core', 'nunjucks', 'assets', 'nest', 'testing', 'check', 'schematics'];
const TESTS = ['**/*.spec.ts', '**/*.browser.ts', 'test/**', 'apps/*/test/**'];
const PLATFORMS = ['express', 'fastify', '@fastify/', '@nestjs/platform-'];

/** A package reaches the packages in `allowed`, by their names alone, and none of the `libraries`. */
function oneWay(name, allowed, libraries) {
  const forbidden = PACKAGES.filter((other) => !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+(packages/)?((${PACKAGES.join('|')})/src/|apps/)|^#(${forbidden.join('|')})|^nest-view-resolution`,
      message: `${name} may import ${allowed.join(' and ') || 'no other package'}, and only by its name, such as #core.`,
    },
    { regex: `^(${libraries.join('|')})`, message: `${name} must not depend on this library.` },
  ];
  return {
    files: [`packages/${name}/**`],
    ignores: TESTS,
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

export default defineConfig(
  { ignores: ['dist/', 'coverage/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: {
      globals: Object.fromEntries(Object.getOwnPropertyNames(globalThis).map((name) => [name, false])),
    },
  },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }] } },
  {
    files: ['packages/*/src/**/*.ts', 'apps/*/src/**/*.ts'],
    ignores: TESTS,
    extends: [tseslint.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-non-null-assertion': 'error',
    },
  },
  oneWay('core', [], ['@nestjs/', 'nunjucks', ...PLATFORMS]),
  oneWay('nunjucks', ['core'], ['@nestjs/', ...PLATFORMS]),
  oneWay('assets', ['core'], ['@nestjs/', 'nunjucks', ...PLATFORMS]),
  oneWay('check', ['core', 'nunjucks'], ['@nestjs/', ...PLATFORMS]),
  oneWay('schematics', [], ['@nestjs/', ...PLATFORMS]),
  oneWay('nest', ['core', 'nunjucks', 'assets'], ['nunjucks', ...PLATFORMS]),
  oneWay('testing', ['core'], ['nunjucks', ...PLATFORMS]),
  {
    files: ['apps/*/src/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '/packages/', message: "Applications import 'nest-view-resolution', as users do." }] },
      ],
    },
  },
);
