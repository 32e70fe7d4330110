import { execFile } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { CLI } from '../support/cli.js';
import { scratchDirectory } from '../support/files.js';

const ROOT = resolve(import.meta.dirname, '../..');
const DOCS = readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []));
const PAGES = ['README.md', 'CONTRIBUTING.md', ...DOCS];

const run = promisify(execFile);
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

/** Programs, and shell examples that use the command. Those marked no-run need a server, and are only parsed. */
function examplesOf(page) {
  return [...textOf(page).matchAll(/^```(js|sh)( no-run)?\n(.*?)^```/gms)]
    .map(([, language, noRun, code]) => ({ language, runs: !noRun, code }))
    .filter(({ language, code }) => language === 'js' || /(^|\| )rowrace /m.test(code));
}

/** A project that has rowrace installed, and orders.csv to work on. */
function userProject() {
  const cwd = scratchDirectory();
  mkdirSync(join(cwd, 'node_modules/.bin'), { recursive: true });
  symlinkSync(ROOT, join(cwd, 'node_modules/rowrace'));
  symlinkSync(join(ROOT, 'node_modules/apache-arrow'), join(cwd, 'node_modules/apache-arrow'));
  symlinkSync(CLI, join(cwd, 'node_modules/.bin/rowrace'));
  copyFileSync(join(ROOT, 'examples/orders.csv'), join(cwd, 'orders.csv'));
  const PATH = [join(cwd, 'node_modules/.bin'), dirname(process.execPath), process.env.PATH].join(delimiter);
  return { cwd, env: { ...process.env, PATH } };
}

test.each(PAGES.filter((page) => examplesOf(page).length > 0))('the examples of %s run', async (page) => {
  const project = userProject();
  for (const { language, runs, code } of examplesOf(page)) {
    // An example that starts with a file name in a comment is that file, for the later ones to use.
    const file = /^\/\/ ([\w-]+\.m?js)\b/.exec(code)?.[1] ?? `example.${language === 'js' ? 'mjs' : 'sh'}`;
    writeFileSync(join(project.cwd, file), code);
    const command =
      language === 'js'
        ? run(process.execPath, [...(runs ? [] : ['--check']), file], project)
        : run('sh', [runs ? '-e' : '-n', file], project);
    command.child.stdin.end();
    await expect(command, code).resolves.toHaveProperty('stdout');
  }
});

test('the demo can be run twice', async () => {
  for (const _ of [1, 2]) {
    const { stdout } = await run(process.execPath, ['examples/demo.js'], { cwd: ROOT });
    expect(stdout).toContain('orders.parquet: 10 rows');
  }
});

test('the option reference is what the tables say; if not, run "npm run docs"', async () => {
  const { stdout } = await run(process.execPath, ['scripts/option-reference.js'], { cwd: ROOT });
  expect(textOf('docs/options.md')).toBe(stdout);
});

test('the README lists every page, and every link leads to a file', () => {
  expect(DOCS.filter((page) => !textOf('README.md').includes(`(${page})`))).toEqual([]);
  const broken = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!\w+:)([\w./-]+)(?:#[\w-]*)?\)/g)]
      .filter(([, target]) => !existsSync(join(ROOT, dirname(page), target)))
      .map(([, target]) => `${page}: ${target}`),
  );
  expect(broken).toEqual([]);
});

test('every error code is explained', () => {
  const codes = [...textOf('src/errors.ts').matchAll(/\| '([A-Z_]+)'/g)].map(([, code]) => code);
  expect(codes).toContain('NOT_FOUND');
  expect(codes.filter((code) => !textOf('docs/errors.md').includes(`\`${code}\``))).toEqual([]);
});
