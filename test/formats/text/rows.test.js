import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { mapRows, read, write } from '#dist/index.js';
import { scratchFile } from '../../support/files.js';

const asJson = async (...stages) => String(await pipeline(...stages, write.format('json').encode(), buffer));

test('mapRows splits each line into an array column', async () => {
  const words = mapRows(({ value }) => ({ words: value.split(' ') }));
  expect(await asJson(read.text(scratchFile('a.txt', 'to be\nor\n')), words)).toBe(
    '{"words":["to","be"]}\n{"words":["or"]}\n',
  );
});

test('mapRows parses a compressed Apache access log into typed columns', async () => {
  const log = [
    '192.0.2.1 - - [10/Oct/2000:13:55:36 -0700] "GET /a.gif HTTP/1.0" 200 2326',
    '192.0.2.2 - - [11/Oct/2000:00:00:00 +0000] "HEAD / HTTP/1.1" 304 -',
  ];
  const parse = ({ value }) => {
    const [, host, day, clock, path, status, size] = /^(\S+) .*?\[(.+?):(.+?)\] "\S+ (\S+).*?" (\d+) (\S+)/.exec(value);
    return { host, time: new Date(`${day} ${clock}`), path, status: +status, size: size === '-' ? null : BigInt(size) };
  };
  const source = read.text(scratchFile('access.log.gz', gzipSync(log.join('\n'))));
  expect(
    await asJson(source, mapRows(parse, 'host STRING, time TIMESTAMP, path STRING, status INT, size BIGINT')),
  ).toBe(
    '{"host":"192.0.2.1","time":"2000-10-10T20:55:36.000Z","path":"/a.gif","status":200,"size":2326}\n' +
      '{"host":"192.0.2.2","time":"2000-10-11T00:00:00.000Z","path":"/","status":304,"size":null}\n',
  );
});

test('a line that is not UTF-8 stops the run under failFast, and option encoding reads it', async () => {
  const path = scratchFile('a.txt', Buffer.from('a\nZoë\n', 'latin1'));
  await expect(asJson(read.text(path, { mode: 'failFast' }))).rejects.toMatchObject({ path, line: 2 });
  expect(await asJson(read.text(path, { encoding: 'latin1' }))).toBe('{"value":"a"}\n{"value":"Zoë"}\n');
});

test('lines can be appended to a file', async () => {
  const path = scratchFile('a.txt', 'a\n');
  await pipeline([{ line: 'b' }], write.format('text').mode('append').saveFile(path));
  expect(readFileSync(path, 'utf8')).toBe('a\nb\n');
});
