// A large text must give the same rows and the same malformed records by byte ranges as it does whole.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { read, write } from '#dist/index.js';
import { loadRows } from '../support/datasets.js';
import { scratchDirectory, scratchFile } from '../support/files.js';
import { runInProcess } from './in-process.js';

const RECORDS = 2400;
const PADDING = 'x'.repeat(1000);
const reader = read.option('maxPartitionBytes', '500kb').option('threads', 1);
const csv = reader.format('csv').option('header', true);

const textOf = (recordAt) => Array.from({ length: RECORDS }, (_, id) => recordAt(id)).join('');
/** Nearly every line break lies inside quotes, and what follows it looks like a record. */
const QUOTED = `id,note\n${textOf((id) => `${id % 500 === 499 ? 'oops' : id},"${'\n7,"",a"" '.repeat(100)}"\n`)}`;
const JSON_LINES = textOf((id) => (id % 500 === 499 ? '{"id":\n' : `{"id":${id},"note":"${PADDING}"}\n`));

function watched(source) {
  const malformed = [];
  return { source: source.on('malformed', (record) => malformed.push(record)), malformed };
}

async function expectSameAsLocal(builder, content, name = 'input') {
  const path = scratchFile(name, content);
  const output = join(scratchDirectory(), 'out');
  const [local, shared] = [watched(builder.load(path)), watched(builder.load(path))];
  const rows = await loadRows(local.source);
  const report = await runInProcess(shared.source, write.save(output));
  expect(await loadRows(read.load(output))).toEqual(rows);
  expect(shared.malformed).toEqual(local.malformed);
  expect(shared.source.report).toEqual(local.source.report);
  return report;
}

test.each([
  ['line breaks in quotes, with inferred types', csv.option('inferSchema', true), QUOTED, 0],
  ['line breaks in quotes, with a schema', csv.schema('id INT, note STRING'), QUOTED, 4],
  ['types from a sample', csv.options({ inferSchema: true, samplingRatio: 0.5 }), QUOTED, 0],
  [
    'a byte order mark, CRLF and a detected dialect',
    reader.format('csv').option('detect', true),
    `\ufeffid;price;note\r\n${textOf((id) => `${id};${id},50;"é\r\n${PADDING}"\r\n`)}`,
    0,
  ],
  ['blank lines in one column', csv, `note\n${textOf(() => `${PADDING}\n\n`)}`, 0],
  ['JSON Lines', reader.format('json').option('detect', true), JSON_LINES, 4],
  [
    'lines of text',
    reader.format('text'),
    Buffer.from(
      textOf((id) => `${id % 500 === 499 ? '\xff' : id}${PADDING}${['\r\n', '\r', '\n'][id % 3]}`),
      'latin1',
    ),
    4,
  ],
])('%s', async (_, builder, content, malformed) => {
  expect(await expectSameAsLocal(builder, content)).toMatchObject({ tasks: 3, malformed });
});

test('stray quotes are recovered from as they are in one pass', async () => {
  const strays = ['"open', 'a"b', '"a"b', '"', 'shut"'];
  const content = `id,note\n${textOf((id) => `${id},${id % 7 === 0 ? strays[id % 5] : ''}${PADDING}\n`)}`;
  const { tasks, malformed } = await expectSameAsLocal(csv, content);
  expect(tasks).toBeGreaterThan(1);
  expect(malformed).toBeGreaterThan(0);
});

test('a type that only the last range shows holds for all', async () => {
  const content = `id,note\n${textOf((id) => `${id === RECORDS - 1 ? '0.5' : id},${PADDING}\n`)}`;
  expect(await expectSameAsLocal(csv.option('inferSchema', true), content)).toMatchObject({ tasks: 3, malformed: 0 });
});

test.each([
  ['compressed', csv, gzipSync(QUOTED, { level: 0 })],
  ['UTF-16', csv, Buffer.from(`\ufeff${QUOTED}`, 'utf16le')],
  ['in a code page that shows late', csv.option('detect', true), Buffer.from(`${QUOTED}1,café crème\n`, 'latin1')],
  [
    'one JSON array',
    reader.format('json').option('detect', true),
    `[\n${textOf((id) => `{"id":${id},\n"note":"${PADDING}"},`)}{}]`,
  ],
])('a text that is %s goes to one task', async (_, builder, content) => {
  expect(await expectSameAsLocal(builder, content)).toMatchObject({ tasks: 1 });
});

test('failFast names the line of the file, not of the range', async () => {
  const path = scratchFile('input.csv', `id,note\n${textOf((id) => `${id === 2300 ? 'oops' : id},"\n${PADDING}"\n`)}`);
  const source = csv.schema('id INT, note STRING').option('mode', 'failFast').load(path);
  await expect(runInProcess(source, write.save(join(scratchDirectory(), 'out')))).rejects.toMatchObject({
    name: 'RowraceError',
    code: 'MALFORMED_RECORD',
    path,
    line: 4602,
    column: 'id',
  });
});

test('a file that changes after its borders were found fails the job', async () => {
  const path = scratchFile('input.csv', QUOTED);
  const beforeRound = () => appendFileSync(path, '1,late\n');
  const running = runInProcess(csv.load(path), write.save(join(scratchDirectory(), 'out')), { beforeRound });
  await expect(running).rejects.toMatchObject({ code: 'IO_ERROR', path, message: expect.stringMatching(/changed/) });
});
