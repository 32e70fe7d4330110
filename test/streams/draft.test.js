import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { read, write } from '#dist/index.js';
import { duckdb } from '../support/duckdb.js';
import { scratchDirectory, scratchFile } from '../support/files.js';

// Enough bytes for a draft to be tried, in few rows.
const [ROWS, PADDING, MIDDLE] = [9000, 'x'.repeat(1000), 5000];

const lines = (line, changes) => Array.from({ length: ROWS }, (_, n) => `${changes[n] ?? line(n)}\n`).join('');
const csv = (changes = {}, usual = '1') => `id;v;pad\n${lines((n) => `${n};${usual};${PADDING}`, changes)}`;
const json = (changes = {}, usual = '1') => lines((n) => `{"id":${n},"v":${usual},"pad":"${PADDING}"}`, changes);
const load = (path, options) =>
  read
    .format(path.includes('.json') ? 'json' : 'csv')
    .options({ detect: true, ...options })
    .load(path);

/** All that can be seen of a conversion to one file. A stage in `between` rules a draft out. */
async function convert(source, between = []) {
  const path = join(scratchDirectory(), 'out.jsonl');
  const seen = { malformed: [], warnings: [] };
  const phases = new Set();
  source.on('progress', ({ phase }) => phases.add(phase));
  source.on('malformed', (record) => seen.malformed.push(record));
  source.on('warning', (warning) => seen.warnings.push(warning.message));
  const sink = write.format('json').saveFile(path);
  await pipeline(source, ...between, sink);
  const output = readFileSync(path, 'utf8').replaceAll(PADDING, '');
  expect(readdirSync(join(path, '..'))).toEqual(['out.jsonl']);
  return { seen: { ...seen, output, read: source.report, rows: sink.report.rows }, phases: [...phases] };
}

async function expectAsTwoPasses(open, phases) {
  const drafted = await convert(open());
  expect(drafted.seen).toEqual((await convert(open(), [new PassThrough({ objectMode: true })])).seen);
  expect(drafted.phases).toEqual(phases);
  return drafted.seen;
}

const [ONE_PASS, STARTED_OVER, TWO_PASSES] = [['reading'], ['reading', 'inferring'], ['inferring', 'reading']];

describe('a text that goes straight to a file gives what two passes give', () => {
  test.each([
    ['a CSV', 'in.csv', csv(), ONE_PASS],
    ['a compressed CSV', 'in.csv.gz', gzipSync(csv(), { level: 0 }), ONE_PASS],
    ['JSON Lines', 'in.jsonl', json(), ONE_PASS],
    ['a JSON array', 'in.json', `[${json().trimEnd().replaceAll('\n', ',\n')}]`, ONE_PASS],
    ['a doubt that comes late', 'in.csv', csv({ [ROWS - 1]: 'Total;1;x' }).replaceAll(/^\d/gm, 'n'), ONE_PASS],
    ['a fraction among integers', 'in.csv', csv({ [MIDDLE]: '0;1.5;x' }), STARTED_OVER],
    ['a code among integers', 'in.csv', csv({ [MIDDLE]: '0;007;x' }), STARTED_OVER],
    ['digits that a double would lose', 'in.csv', csv({ [MIDDLE]: '0;0.1234567890123456789;x' }, '0.5'), STARTED_OVER],
    ['a late sign of decimal commas', 'in.csv', csv({ [MIDDLE]: '0;1.234,5;x' }, '1.234'), STARTED_OVER],
    ['a bad record', 'in.csv', csv({ [MIDDLE]: '0;1' }), STARTED_OVER],
    ['a new key', 'in.jsonl', json({ [MIDDLE]: '{"w":true}' }), STARTED_OVER],
    ['a first value after nulls', 'in.jsonl', json({ [MIDDLE]: '{"v":[1]}' }, 'null'), STARTED_OVER],
    ['a broken line', 'in.jsonl', json({ [MIDDLE]: '{"v":' }), STARTED_OVER],
    ['a contradiction in the last record', 'in.csv', csv({ [ROWS - 1]: '0;n/a;x' }), TWO_PASSES],
  ])('%s', async (_, name, content, phases) => {
    const path = scratchFile(name, content);
    expect((await expectAsTwoPasses(() => load(path), phases)).rows).toBe(ROWS);
  });

  test.each([
    ['a filter', (source) => source.where('id >= 8000').select('id'), {}, ONE_PASS, 1000],
    ['a filter on a late key', (source) => source.where('w'), { [MIDDLE]: '{"w":true}' }, TWO_PASSES, 1],
    ['a key that is not selected', (source) => source.select('v').distinct(), { [MIDDLE]: '{"w":1}' }, STARTED_OVER, 2],
    ['a limit', (source) => source.limit(3), { [MIDDLE]: '{"v":0.5}' }, TWO_PASSES, 3],
  ])('%s', async (_, operate, changes, phases, rows) => {
    const path = scratchFile('in.jsonl', json(changes));
    expect((await expectAsTwoPasses(() => operate(load(path)), phases)).rows).toBe(rows);
  });

  test.each([
    ['that agree', 'id;v;pad\n1;2;x\n', (source) => source, ONE_PASS],
    ['with another order of columns', 'v;pad;id\n2;x;1\n', (source) => source, ONE_PASS],
    ['of which one has a fraction', 'id;v;pad\n1;2.5;x\n', (source) => source, STARTED_OVER],
    ['of which the odd one is pruned', 'id;v;pad\n1;2.5;x\n', (source) => source.where('part <> 15'), TWO_PASSES],
  ])('many files %s', async (_, odd, operate, phases) => {
    const directory = scratchDirectory();
    for (let part = 10; part < 40; part++) {
      mkdirSync(join(directory, `part=${part}`));
      const content = `id;v;pad\n${`${part};1;${PADDING}\n`.repeat(300)}`;
      writeFileSync(join(directory, `part=${part}`, 'in.csv'), part === 15 ? odd : content);
    }
    await expectAsTwoPasses(() => operate(load(directory)), phases);
  });
});

describe('a draft that is withdrawn', () => {
  const contradicted = () => load(scratchFile('in.jsonl', json({ [MIDDLE]: '{"v":0.5,"w":"new"}' })));
  const summary = (path) => duckdb(`SELECT count(*)::INT AS n, min(v) AS v, max(w) AS w FROM '${path}'`);

  test('leaves nothing in a dataset, though the sink was the one to fail', async () => {
    const directory = scratchDirectory();
    await pipeline(contradicted(), write.mode('append').partitionBy('w').save(directory));
    expect(await summary(`${directory}/*/*.parquet`)).toEqual([{ n: ROWS, v: 0.5, w: 'new' }]);
  });

  test('is not appended to a file', async () => {
    const path = scratchFile('out.jsonl', '{"old":1}\n');
    await pipeline(contradicted(), write.format('json').mode('append').saveFile(path));
    expect(readFileSync(path, 'utf8').split('\n')).toHaveLength(ROWS + 2);
  });

  test.each(['before', 'meanwhile'])('keeps a row that was written to the sink %s', async (when) => {
    const path = join(scratchDirectory(), 'out.jsonl');
    const [source, sink] = [contradicted(), write.format('json').saveFile(path)];
    if (when === 'before') sink.write({ id: -1n });
    else source.once('progress', () => setImmediate(() => sink.write({ id: -1n })));
    await pipeline(source, sink);
    expect(sink.report.rows).toBe(ROWS + 1);
  });

  test('is not seen by a listener that comes late', async () => {
    const [source, sink] = [contradicted(), write.saveFile(join(scratchDirectory(), 'out.parquet'))];
    let rows = 0;
    source.once('progress', () => source.on('data', (batch) => (rows += batch.numRows)));
    await pipeline(source, sink);
    expect([rows, sink.report.rows]).toEqual([ROWS, ROWS]);
  });

  test('never reaches a FIFO', async () => {
    const path = join(scratchDirectory(), 'fifo');
    execFileSync('mkfifo', [path]);
    const written = pipeline(contradicted(), write.format('json').saveFile(path));
    const [output] = await Promise.all([text(createReadStream(path)), written]);
    expect(output.split('\n')).toHaveLength(ROWS + 1);
  });

  test('does not hide a failure that is real', async () => {
    const directory = scratchDirectory();
    const source = load(scratchFile('in.csv', csv({ [MIDDLE]: '0;1' })), { mode: 'failFast' });
    const sink = write.saveFile(join(directory, 'out.parquet'));
    await expect(pipeline(source, sink)).rejects.toMatchObject({ code: 'MALFORMED_RECORD', line: MIDDLE + 2 });
    await sink.done;
    expect(readdirSync(directory)).toEqual([]);
  });
});

test('an abort during a draft does not start it over', async () => {
  const [directory, controller] = [scratchDirectory(), new AbortController()];
  const [source, sink] = [load(scratchFile('in.csv', csv())), write.saveFile(join(directory, 'out.parquet'))];
  const outcome = pipeline(source, sink, { signal: controller.signal });
  await once(source, 'progress');
  controller.abort();
  await expect(outcome).rejects.toMatchObject({ name: 'AbortError' });
  await Promise.all([source.done, sink.done]);
  expect(readdirSync(directory)).toEqual([]);
});
