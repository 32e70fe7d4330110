import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';

const SOURCE = resolve(import.meta.dirname, '../../src');

/** A part may import those of its own line and of the lines below. docs/architecture.md draws the same order. */
const LAYERS = [
  ['cli', 'index', 'connector', 'testing'],
  ['cluster'],
  ['api'],
  ['sinks', 'databases'],
  ['sources'],
  ['streams', 'storage'],
  ['formats'],
  ['filter'],
  ['rows'],
  ['columns', 'schema', 'codecs', 'backpressure'],
  ['options', 'wasm'],
  ['errors'],
];

const layerOf = (file) => LAYERS.findIndex((parts) => parts.includes(file.split(/[\\/.]/)[0]));

test('imports point one way', () => {
  const files = readdirSync(SOURCE, { recursive: true }).filter((file) => file.endsWith('.ts'));
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  const upward = files.flatMap((file) =>
    [...readFileSync(join(SOURCE, file), 'utf8').matchAll(/(?:from |import\()'(\.[^']+)'/g)]
      .map(([, target]) => join(dirname(file), target))
      .filter((target) => layerOf(target) < layerOf(file))
      .map((target) => `${file} imports ${target}`),
  );
  expect(upward).toEqual([]);
});
