// Installs the package as users do, into an empty folder, with none of its optional dependencies.
// ROWRACE_INSTALL=git installs from this repository's URL, which builds it first; otherwise it is the tarball.
import { execFile } from 'node:child_process';
import { copyFileSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { duckdb } from '../support/duckdb.js';

const ROOT = resolve(import.meta.dirname, '../..');
const cwd = mkdtempSync(join(tmpdir(), 'rowrace-install-'));
const tool = (name) => join(ROOT, 'node_modules/.bin', name);
const run = (file, ...args) => promisify(execFile)(file, args, { cwd });

const IMPORTS = "import { pipeline } from 'node:stream/promises';\nimport { read, write } from 'rowrace';";
const job = (output) =>
  `pipeline(read.csv('large.csv', { header: true, inferSchema: true }), write.saveFile('${output}'))`;

async function expectConverted(name) {
  expect(await duckdb(`SELECT count(*)::INT AS n, max(id) AS last FROM '${join(cwd, name)}'`)).toEqual([
    { n: 400_000, last: 399_999 },
  ]);
}

async function packageToInstall() {
  if (process.env.ROWRACE_INSTALL === 'git') return `git+file://${ROOT}`;
  const { stdout } = await run('npm', 'pack', '--ignore-scripts', '--silent', ROOT);
  const tarball = `./${stdout.trim().split('\n').at(-1)}`;
  await run(tool('publint'), 'run', tarball, '--strict');
  return tarball;
}

beforeAll(async () => {
  writeFileSync(join(cwd, 'package.json'), '{ "private": true }');
  await run('npm', 'install', '--omit=optional', '--prefer-offline', await packageToInstall(), '@types/node@20');
  const rows = Array.from({ length: 400_000 }, (_, id) => `${id},large enough for workers\n`);
  writeFileSync(join(cwd, 'large.csv'), `id,note\n${rows.join('')}`);
});

afterAll(() => rmSync(cwd, { recursive: true, force: true }));

test('import, require and the command run the main job', async () => {
  writeFileSync(join(cwd, 'job.mjs'), `${IMPORTS}\nawait ${job('import.parquet')};`);
  const requires = IMPORTS.replaceAll(/import (\{.*\}) from ('.*')/g, 'const $1 = require($2)');
  writeFileSync(join(cwd, 'job.cjs'), `${requires}\n${job('require.parquet')};`);
  for (const file of ['job.mjs', 'job.cjs'])
    expect(await run(process.execPath, file)).toEqual({ stdout: '', stderr: '' });
  await run(join(cwd, 'node_modules/.bin/rowrace'), 'convert', 'large.csv', 'command.parquet');
  for (const name of ['import', 'require', 'command']) await expectConverted(`${name}.parquet`);
});

test.each([
  ['nodenext', 'nodenext'],
  ['bundler', 'esnext'],
])('the types check under %s', async (resolution, module) => {
  copyFileSync(join(import.meta.dirname, 'typed-job.mts'), join(cwd, 'typed-job.mts'));
  const flags = ['--module', module, '--moduleResolution', resolution, '--target', 'es2022', '--types', 'node'];
  expect(await run(tool('tsc'), '--strict', '--noEmit', ...flags, 'typed-job.mts')).toEqual({ stdout: '', stderr: '' });
});

test.each(['esm', 'cjs'])('an app that esbuild bundles as %s works', async (format) => {
  writeFileSync(join(cwd, 'app.js'), `${IMPORTS}\n${job(`${format}.parquet`)};`);
  const bundle = `out/app.${format === 'esm' ? 'mjs' : 'cjs'}`;
  const flags = ['--bundle', '--platform=node', `--format=${format}`, '--external:rowrace', `--outfile=${bundle}`];
  await run(tool('esbuild'), 'app.js', ...flags);
  await run(process.execPath, bundle);
  await expectConverted(`${format}.parquet`);
});

test('no optional driver is installed, and one that is needed gives its install line', async () => {
  const drivers = ['better-sqlite3', 'mysql2', 'odbc', 'mongodb', 'cassandra-driver'];
  expect(drivers.filter((name) => existsSync(join(cwd, 'node_modules', name)))).toEqual([]);
  const command = run(join(cwd, 'node_modules/.bin/rowrace'), 'convert', 'large.csv', 'shop.db', '--table', 'orders');
  await expect(command).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining('npm install better-sqlite3'),
  });
});
