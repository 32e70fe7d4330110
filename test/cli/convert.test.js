import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, test } from 'vitest';
import { runCli } from '../support/cli.js';
import { duckdb } from '../support/duckdb.js';
import { scratchDirectory } from '../support/files.js';

const CSV = 'id,price,country\n1,12.50,NO\n2,7.00,서울\n';
const JSON_LINES = '{"id":1,"price":12.5,"country":"NO"}\n{"id":2,"price":7.0,"country":"서울"}\n';
const TYPED = ['--schema', 'id INT, price INT, country STRING'];

let cwd;
const rowrace = (args, input) => runCli(typeof args === 'string' ? args.split(' ') : args, { cwd, input });
const contentOf = (name) => readFileSync(join(cwd, name), 'utf8');

beforeEach(() => {
  cwd = scratchDirectory();
  writeFileSync(join(cwd, 'a.csv'), CSV);
});

describe('convert', () => {
  test('writes Parquet with a header and types, and replaces a file only when told to', async () => {
    expect(await rowrace('convert a.csv a.parquet')).toMatchObject({ status: 0, stdout: '', stderr: '' });
    expect(await duckdb(`SELECT sum(price) AS total FROM '${cwd}/a.parquet'`)).toEqual([{ total: 19.5 }]);
    const refusal = { status: 1, stderr: 'rowrace: a.parquet: the file exists; replace it with --mode overwrite\n' };
    expect(await rowrace('convert a.csv a.parquet')).toMatchObject(refusal);
    expect((await rowrace('convert a.csv a.parquet --mode overwrite')).status).toBe(0);
  });

  test.each(['csv', 'tsv', 'json', 'parquet', 'orc', 'arrow'])(
    'pipes %s out and back in, compressed',
    async (format) => {
      const { bytes } = await rowrace(`convert - - --to ${format}`, JSON_LINES);
      expect(await rowrace('convert - -', gzipSync(bytes))).toMatchObject({
        status: 0,
        stdout: JSON_LINES,
        stderr: '',
      });
    },
  );

  test('passes CSV values as they were typed, also through a filter on numbers', async () => {
    expect((await rowrace('convert - - --to csv', CSV)).stdout).toBe(CSV);
    const { stdout } = await rowrace([
      'convert',
      'a.csv',
      '-',
      '--to',
      'csv',
      '--where',
      'price > 10',
      '--select',
      'price',
    ]);
    expect(stdout).toBe('price\n12.50\n');
  });

  test('a filter on text that passes as typed compares dates as dates, or asks for types', async () => {
    const args = ['convert', '-', '-', '--to', 'csv', '--where', "at > '2024-02-01 09:00'"];
    expect((await rowrace(args, 'at\n2024-02-01T08:00\n2024-02-01T10:00\n')).stdout).toBe('at\n2024-02-01T10:00\n');
    const dotted = 'at\n31.01.2024\n02.02.2024\n';
    expect(await rowrace(args, dotted)).toMatchObject({ status: 2, stderr: expect.stringContaining('-r inferSchema') });
    expect((await rowrace([...args, '-r', 'inferSchema=true'], dotted)).stdout).toBe('at\n2024-02-02\n');
  });

  test.each([
    ['out.CSV', [], false],
    ['out.json.gz', [], false],
    ['out', [], true],
    ['out.csv/', [], true],
    ['out.csv', ['--repartition', '1'], true],
    ['out.csv', ['--max-records-per-file', '1'], true],
  ])('the output %s with %j is a directory: %s', async (output, flags, isDirectory) => {
    expect((await rowrace(['convert', 'a.csv', output, ...flags])).status).toBe(0);
    expect(existsSync(join(cwd, output, '_SUCCESS'))).toBe(isDirectory);
    expect((await rowrace(['count', output])).stdout).toBe('2\n');
  });

  test("appends to a directory in its files' format", async () => {
    await rowrace('convert a.csv out --to json');
    await rowrace('convert a.csv out --mode append');
    expect(readdirSync(join(cwd, 'out')).filter((name) => name.endsWith('.json'))).toHaveLength(2);
  });

  test('cannot eat the last of several inputs', async () => {
    for (const name of ['b.csv', 'c.csv']) writeFileSync(join(cwd, name), CSV);
    expect(await rowrace('convert a.csv b.csv c.csv --mode overwrite')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('-o'),
    });
    expect(contentOf('c.csv')).toBe(CSV);
    await rowrace('convert a.csv b.csv -o c.csv --mode overwrite');
    expect(contentOf('c.csv').split('\n')).toHaveLength(6);
  });

  test('loads and exports a database table', async () => {
    expect((await rowrace('convert a.csv shop.db --table orders')).status).toBe(0);
    expect((await rowrace('convert shop.db shop.db --table orders --to-table copy')).status).toBe(0);
    expect((await rowrace(['convert', 'shop.db', '-', '--query', 'SELECT * FROM copy'])).stdout).toBe(JSON_LINES);
  });

  test("runs a module's default export on each row", async () => {
    writeFileSync(join(cwd, 'odd.mjs'), 'export default async ({ id }) => (id % 2 ? [{ id }, { id: -id }] : null);');
    expect((await rowrace('convert a.csv - --transform odd.mjs')).stdout).toBe('{"id":1}\n{"id":-1}\n');
  });
});

describe('malformed records', () => {
  test('are reported even when quiet, and make the status 3', async () => {
    const { status, stdout, stderr } = await rowrace(['convert', 'a.csv', '-', '--quiet', ...TYPED]);
    expect([status, stdout.split('\n').length]).toEqual([3, 3]);
    expect(stderr).toMatch(/a\.csv, line 2, column "price".*\n.*line 3.*\n.*2 malformed records/);
  });

  test('are capped in print, and all kept by --rejects', async () => {
    writeFileSync(join(cwd, 'bad.csv'), `id,price,country\n${'1,x,NO\n'.repeat(25)}`);
    const { status, stderr } = await rowrace(['convert', 'bad.csv', '-', '--rejects', 'bad.txt', ...TYPED]);
    expect([status, stderr.match(/, line \d+/g).length]).toEqual([0, 10]);
    expect(contentOf('bad.txt')).toBe('1,x,NO\n'.repeat(25));
    await rowrace(['count', 'a.csv', '--rejects', 'bad.jsonl', ...TYPED]);
    expect(JSON.parse(contentOf('bad.jsonl').split('\n')[1])).toMatchObject({ line: 3, raw: '2,7.00,서울' });
  });

  test('are in the report, as a failure is', async () => {
    const { status } = await rowrace([
      'convert',
      'a.csv',
      'o.json',
      '-r',
      'mode=dropMalformed',
      '--report',
      'r',
      ...TYPED,
    ]);
    expect(status).toBe(0);
    expect(JSON.parse(contentOf('r'))).toMatchObject({
      ok: true,
      rows: 0,
      malformed: 2,
      dropped: 2,
      files: ['o.json'],
    });
    await rowrace(['convert', 'a.csv', 'p.json', '-r', 'mode=failFast', '--report', 'r', ...TYPED]);
    expect(JSON.parse(contentOf('r'))).toMatchObject({ ok: false, error: { code: 'MALFORMED_RECORD', line: 2 } });
  });
});

describe('an error is one line that names flags', () => {
  test.each([
    ['convert none.csv -', 1, /none\.csv: no such file/],
    ['convert a.csv', 2, /needs an INPUT and an OUTPUT/],
    ['convert a.csv - --nope', 2, /unknown option/],
    ['convert a.csv - -r heder=true', 2, /did you mean "header"/],
    ['convert a.csv - -w header=maybe --to csv', 2, /-w header takes true or false/],
    ['convert a.csv - --threads 0', 2, /--threads takes a whole number/],
    ['convert a.csv - --mode failFast', 2, /-r mode=failFast/],
    ['convert a.csv - --partition-by id', 2, /--partition-by needs a directory/],
    ['convert a.csv - --rejects a.csv', 2, /--rejects would replace/],
    ['convert a.csv - --table t', 2, /--table needs a database/],
    ['convert a.csv - --where id>', 2, /./],
    ['convert a.csv a.parquet.gz', 2, /-w compression=gzip/],
    ['count a.csv --from parquet', 1, /--from/],
    ['count --nope=postgres://me:secret@127.0.0.1/db a.csv', 2, /me:\*\*\*@/],
  ])('%s', async (command, status, message) => {
    const result = await rowrace(command);
    expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
    expect(result.stderr).toMatch(/^rowrace: .*\n$/);
    expect(contentOf('a.csv')).toBe(CSV);
  });

  test('and --debug adds the stack', async () => {
    expect((await rowrace('count none.csv --debug')).stderr).toMatch(/\n +at /);
  });
});

describe('looking at data', () => {
  test('show, count and schema print just their answer', async () => {
    const table = '+---+-------+\n| id|country|\n+---+-------+\n|  1|     NO|\n+---+-------+\nonly showing top 1 row\n';
    expect((await rowrace('show a.csv --select id,country --limit 1')).stdout).toBe(table);
    expect((await rowrace('count - --where id>1', CSV)).stdout).toBe('1\n');
    expect((await rowrace('schema a.csv')).stdout).toContain(' |-- price: double (nullable = true)\n');
  });

  test('schema --ddl and the flags of explain can be given back', async () => {
    mkdirSync(join(cwd, 'in'));
    writeFileSync(join(cwd, 'in/odd.csv'), 'the id;total\n1;2,5\n3;4,75\n');
    const ddl = (await rowrace('schema in --ddl')).stdout.trim();
    const pins = /Detected: (.*)/
      .exec((await rowrace('explain in')).stdout)[1]
      .replaceAll("'", '')
      .split(' ');
    const { stdout } = await rowrace(['convert', 'in', '-', '--schema', ddl, '-r', 'detect=false', ...pins]);
    expect(stdout).toBe('{"the id":1,"total":2.5}\n{"the id":3,"total":4.75}\n');
  });

  test('help has examples, and options lists both directions', async () => {
    expect(await rowrace('--help')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('rowrace convert orders.csv'),
    });
    expect((await rowrace('options csv')).stdout).toMatch(
      /Options to read csv.*inferSchema=false.*Options to write csv.*quoteAll/s,
    );
  });
});
