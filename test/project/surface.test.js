import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const root = new URL('../../', import.meta.url);
const runNode = (...args) => execFileSync(process.execPath, args, { cwd: root, encoding: 'utf8' });

test('nothing that was promised has been removed', () => {
  const promised = readFileSync(new URL('surface.txt', import.meta.url), 'utf8')
    .trimEnd()
    .split('\n');
  const present = runNode('scripts/public-surface.js').trimEnd().split('\n');
  expect(
    promised.filter((name) => !present.includes(name)),
    'removed',
  ).toEqual([]);
  expect(
    present.filter((name) => !promised.includes(name)),
    'new: add them to surface.txt',
  ).toEqual([]);
});

test.each(['index', 'connector', 'testing/index'])('each name that %s exports has a doc comment', (entry) => {
  const url = new URL(`dist/${entry}.d.ts`, root);
  const declarations = (module) => readFileSync(new URL(module.replace(/\.js$/, '.d.ts'), url), 'utf8');
  const own = readFileSync(url, 'utf8');
  const exported = [
    ...[...own.matchAll(/^export (?:declare )?\w+ (\w+)/gm)].map(([, name]) => [name, own]),
    ...[...own.matchAll(/^export (?:type )?\{([^}]*)\} from '(.*)'/gm)].flatMap(([, list, module]) =>
      list.match(/\w+(?=\s*(,|$))/g).map((name) => [name, declarations(module)]),
    ),
  ];
  const bare = exported.filter(([name, text]) => !new RegExp(`\\*/\nexport (declare )?\\w+ ${name}\\b`).test(text));
  expect(exported.length).toBeGreaterThan(0);
  expect(bare.map(([name]) => name)).toEqual([]);
});

test('importing the package changes nothing global, and loads no dependency', () => {
  const script = `
    const state = () => JSON.stringify([Reflect.ownKeys(globalThis).map(String), process.eventNames().map(String)]);
    const before = state();
    require('rowrace');
    console.log(state() === before, Object.keys(require.cache).filter((path) => /node_modules.(?!rowrace)/.test(path)));`;
  expect(runNode('-e', script)).toBe('true []\n');
});
