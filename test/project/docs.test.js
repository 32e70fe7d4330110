import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ADDRESSES, DOCS, examplesOf, PAGES, ROOT, run, testExamples, textOf } from '../support/examples.js';

testExamples();

test('each example that needs a server is run by a suite that starts one', () => {
  const suites = readdirSync(join(ROOT, 'test'), { recursive: true })
    .flatMap((path) => (path.endsWith('.test.js') ? textOf(`test/${path}`) : []))
    .join();
  const served = Object.keys(ADDRESSES).filter((server) => suites.includes(`testExamples('${server}'`));
  const tags = new Set(PAGES.flatMap(examplesOf).flatMap(({ tag }) => tag ?? []));
  expect(tags).toEqual(new Set(served.map((server) => `needs=${server}`)));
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

function leadsSomewhere(page, file, anchor) {
  const target = file ? join(dirname(page), file) : page;
  if (!existsSync(join(ROOT, target))) return false;
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  return (
    !anchor ||
    textOf(target)
      .match(/(?<=^#+ ).*/gm)
      .map(anchorOf)
      .includes(anchor)
  );
}

test('the README lists every page, and every link leads to a file and a heading', () => {
  expect(DOCS.filter((page) => !textOf('README.md').includes(`(${page})`))).toEqual([]);
  const broken = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!\w+:)([\w./-]*)(?:#([\w-]*))?\)/g)]
      .filter(([, file, anchor]) => !leadsSomewhere(page, file, anchor))
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test('every dependency has its reason', () => {
  const names = Object.entries(JSON.parse(textOf('package.json')))
    .flatMap(([key, packages]) => (/dependencies$/i.test(key) ? Object.keys(packages) : []))
    .filter((name) => !name.startsWith('@types/'));
  const explained = textOf('docs/dependencies.md')
    .match(/(?<=^\| )[^|(]+/gm)
    .join()
    .split(/[, ]+/);
  expect(names.filter((name) => !explained.includes(name))).toEqual([]);
});

test('every error code is explained', () => {
  const codes = [...textOf('src/errors.ts').matchAll(/\| '([A-Z_]+)'/g)].map(([, code]) => code);
  expect(codes).toContain('NOT_FOUND');
  expect(codes.filter((code) => !textOf('docs/errors.md').includes(`\`${code}\``))).toEqual([]);
});
