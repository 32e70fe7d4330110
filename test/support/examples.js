// Runs the examples of the manual as a user would. One that needs a server names it after its language, as in
// "js needs=postgres", and is run by the suite that starts that server.
import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { CLI } from './cli.js';
import { scratchDirectory } from './files.js';

export const ROOT = resolve(import.meta.dirname, '../..');
export const DOCS = readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []));
export const PAGES = ['README.md', 'CONTRIBUTING.md', ...DOCS];

/** How the manual writes each server's address. */
export const ADDRESSES = {
  postgres: 'postgres://localhost/shop',
  mongodb: 'mongodb://localhost/shop',
  cassandra: 'cassandra://localhost/shop',
  hbase: 'hbase://localhost:8080',
  spark: 'spark://master:7077',
};

export const run = promisify(execFile);
export const textOf = (path) => readFileSync(join(ROOT, path), 'utf8');

/** Programs, and shell examples that use the command. One that starts with a file name in a comment is that file. */
export function examplesOf(page) {
  return [...textOf(page).matchAll(/^```(js|ts|sh)(?: ([^\n]*))?\n(.*?)^```/gms)]
    .map(([, language, tag, code]) => ({ language, tag, code, file: /^\/\/ ([\w-]+\.m?js)\b/.exec(code)?.[1] }))
    .filter(({ language, code }) => language !== 'sh' || /(^|\| )rowrace /m.test(code));
}

/** A project that has rowrace installed, and orders.csv to work on. */
function userProject() {
  const cwd = scratchDirectory();
  mkdirSync(join(cwd, 'node_modules/.bin'), { recursive: true });
  symlinkSync(ROOT, join(cwd, 'node_modules/rowrace'));
  for (const name of ['apache-arrow', 'pg', '@types']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(cwd, 'node_modules', name));
  }
  symlinkSync(CLI, join(cwd, 'node_modules/.bin/rowrace'));
  copyFileSync(join(ROOT, 'examples/orders.csv'), join(cwd, 'orders.csv'));
  return cwd;
}

const TSC = join(ROOT, 'node_modules/.bin/tsc');
const TSC_FLAGS = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--target', 'es2023', '--types', 'node'];

/** The script that an example is saved as, and the shell command that runs it. */
const RUNNERS = {
  js: ['example.mjs', 'node example.mjs'],
  ts: ['example.mts', `"${TSC}" ${TSC_FLAGS.join(' ')} example.mts && node example.mjs`],
  sh: ['example.sh', 'sh -e example.sh'],
};

/**
 * Adds a test for each page, which runs in order the examples that need `server`, or else those that need none.
 * `prepare(cwd)` gives the server's `address`, and may give variables as `env` and other `replacements` of text.
 */
export function testExamples(server, prepare = () => ({})) {
  const isWanted = ({ tag }) => tag === (server && `needs=${server}`);
  test.each(PAGES.filter((page) => examplesOf(page).some(isWanted)))('the examples of %s run', async (page) => {
    const cwd = userProject();
    const { address, env, replacements } = await prepare(cwd);
    const changes = Object.entries({ ...(server && { [ADDRESSES[server]]: address }), ...replacements });
    const PATH = [join(cwd, 'node_modules/.bin'), dirname(process.execPath), process.env.PATH].join(delimiter);
    for (const example of examplesOf(page)) {
      const code = changes.reduce((text, [from, to]) => text.replaceAll(from, to), example.code);
      if (example.file) writeFileSync(join(cwd, example.file), code);
      if (!isWanted(example)) continue;
      expect(code, 'an address that is not of a test server').not.toMatch(/:\/\/(localhost|master)\b/);
      const [script, command] = RUNNERS[example.language];
      writeFileSync(join(cwd, script), code);
      const running = run('sh', ['-c', command], { cwd, env: { ...process.env, PATH, ...env } });
      running.child.stdin.end();
      await running.catch(({ stdout, stderr }) => expect.fail(`${code}\n${stdout}${stderr}`));
    }
  });
}
