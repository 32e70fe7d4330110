// Date patterns. Spark's to_csv and from_csv use the same code as its files, and cost less than a job.
import { text as textOf } from 'node:stream/consumers';
import { describe, test } from 'vitest';
import { read, write } from '#dist/index.js';
import { scratchFile } from '../../support/files.js';
import { spark } from '../../support/spark.js';
import { FAILS, judge, ourTable, outcome } from './compare.js';

const OPTION_OF_TYPE = { DATE: 'dateFormat', TIMESTAMP: 'timestampFormat', TIMESTAMP_NTZ: 'timestampNTZFormat' };
const INSTANTS = ['2024-02-09T00:05:07.012345', '1999-12-31T23:59:59', '2021-07-04T12:30:00.5', '0476-09-04T06:00:00'];

const literal = (text) => `'${text.replace(/['\\]/g, '\\$&')}'`;
const sqlMap = (options) => `map(${Object.entries(options).flat().map(String).map(literal)})`;

function optionsOf({ pattern, type, ...rest }) {
  return { sep: '|', [OPTION_OF_TYPE[type]]: pattern, ...rest };
}

function printing(pattern, { type = 'TIMESTAMP', values = INSTANTS, options: more, ...pin } = {}) {
  const options = optionsOf({ pattern, type, ...more });
  const texts = values.map((value) => (type === 'DATE' ? value.slice(0, 10) : value));
  test(`${pattern} prints a ${type} ${JSON.stringify(more) ?? ''}`, async () => {
    const calls = texts.map((text) => `to_csv(struct(${type} '${text}'), ${sqlMap(options)})`);
    const theirs = await outcome(async () => (await spark.rows(`SELECT ${calls}`))[0]);
    await judge(pin, theirs, () =>
      outcome(async () => {
        const source = read.schema(`a ${type}`).csv(scratchFile('values', texts.join('\n')));
        return (await textOf(source.compose(write.format('csv').options(options).encode()))).split('\n').slice(0, -1);
      }),
    );
  });
}

/** A text that does not parse gives null. */
function parsing(pattern, texts, { type = 'TIMESTAMP', options: more, ...pin } = {}) {
  const options = optionsOf({ pattern, type, ...more });
  test(`${pattern} parses ${texts.join(', ')} as a ${type} ${JSON.stringify(more) ?? ''}`, async () => {
    const calls = texts.map((text) => `from_csv(${literal(text)}, 'a ${type}', ${sqlMap(options)}).a`);
    const theirs = await outcome(async () => (await spark.rows(`SELECT ${calls}`))[0]);
    const input = { format: 'csv', paths: [scratchFile('values', texts.join('\n'))], options, schema: `a ${type}` };
    await judge(pin, theirs, () => outcome(async () => (await ourTable(input)).slice(1).flat()));
  });
}

describe('patterns: printing', () => {
  const zoned = 'X XX XXX XXXX XXXXX x xx xxx xxxx xxxxx Z ZZZ ZZZZ ZZZZZ O OOOO VV';
  const modern = INSTANTS.slice(0, 3);
  for (const pattern of [
    'y yy yyy yyyy yyyyy yyyyyy',
    'G GG GGGG',
    'M MM MMM MMMM L LL LLL LLLL',
    'd dd D DD DDD',
    'E EEE EEEE F',
    'Q QQ QQQ QQQQ q qq qqq qqqq',
    'H HH k kk K KK h hh a',
    'm mm s ss',
    'S SS SSS SSSSSS SSSSSSSSS',
    "yyyy'T''s' '' [HH[:mm]]",
    'yyyyMMddHHmmssSSS',
    zoned,
  ]) {
    printing(pattern);
  }
  for (const timeZone of ['America/Los_Angeles', 'Asia/Kolkata', '-03:30']) printing(zoned, { options: { timeZone } });
  for (const timeZone of ['America/New_York', '+05:30']) printing('z zzzz', { options: { timeZone }, values: modern });
  for (const locale of ['en-GB', 'de-DE', 'fr-FR', 'es-ES', 'ru-RU', 'ja-JP', 'ko-KR'])
    printing('MMM MMMM LLL LLLL EEE EEEE', { options: { locale } });
  printing('yyyy-MM-dd[ HH:mm][XXX]', { type: 'TIMESTAMP_NTZ' });
  printing('yyyy-MM-dd EEE', { type: 'DATE' });
  printing('yyyy-MM-dd[ HH:mm]', { type: 'DATE' });
  printing('yyyy G', { type: 'DATE', values: ['0000-01-01'] });
  for (const pattern of [
    'YYYY',
    'ww',
    'u',
    'e',
    'n',
    'MMMMM',
    'EEEEE',
    'ddd',
    'aa',
    'yyyyyyy',
    'V',
    'OO',
    "'open",
    ']',
    'T',
  ])
    printing(pattern, { fails: true });
  printing('XXX', { type: 'TIMESTAMP_NTZ', fails: true });
});

describe('patterns: parsing', () => {
  parsing('dd/MM/yyyy', ['05/01/2024', '29/02/2024', '01/01/0001', 'x'], { type: 'DATE' });
  parsing('d/M/yy', ['5/1/24', '05/12/99'], { type: 'DATE' });
  parsing('y-M-d', ['5-1-2', '2024-1-2'], { type: 'DATE' });
  parsing('yyyyMMdd', ['20240105', 'x'], { type: 'DATE' });
  parsing('yyyy-DDD', ['2024-366', '2023-001'], { type: 'DATE' });
  parsing('d MMM yyyy', ['5 Jan 2024', '5 SEP 2024', '5 dec 2024', '5 Foo 2024'], { type: 'DATE' });
  parsing('MMMM d, yyyy G', ['March 15, 0044 BC', 'May 1, 2024 AD'], { type: 'DATE' });
  parsing('d MMMM yyyy', ['5 März 2024', '5 March 2024'], { type: 'DATE', options: { locale: 'de-DE' } });
  parsing('d MMM yyyy', ['5 févr. 2024', '5 août 2024'], { type: 'DATE', options: { locale: 'fr-FR' } });
  parsing('yyyy', ['2024'], { type: 'DATE' });
  parsing('MM-dd', ['12-31', '02-29'], { type: 'DATE' });
  parsing('yyyy-MM-dd HH:mm', ['2024-01-05 00:00'], { type: 'DATE' });
  parsing('yyyy-MM-dd HH:mm', ['2024-01-05 10:20'], { type: 'DATE' });
  parsing('HH:mm', ['10:20', '00:00']);
  parsing('HH:mm', ['24:00']);
  parsing('h:mm a', ['12:05 AM', '12:05 pm', '1:05 PM']);
  parsing('hh:mm', ['12:05', '01:05']);
  parsing('K a', ['0 PM', '11 AM']);
  parsing('k', ['24', '1']);
  parsing('a', ['PM']);
  parsing('ss.SSSSSS', ['01.1', '01.123', '01.123456']);
  parsing('ss.SSSSSSSSS', ['01.123456000']);
  parsing("yyyy-MM-dd['T'HH[:mm[:ss]]][XXX]", ['2024-01-05', '2024-01-05T10', '2024-01-05t10:20+01:00', '2024-01-05Z']);
  parsing('HH X', ['10 Z', '10 +01', '10 -0130']);
  parsing('HH xx', ['10 +0000', '10 -0130']);
  parsing('HH XXXXX', ['10 +01:00', '10 +01:00:30']);
  parsing('HH Z', ['10 +0100', '10 -0000']);
  parsing('HH O', ['10 GMT', '10 GMT+8', '10 GMT-3:30']);
  parsing('HH ZZZZ', ['10 GMT+08:00']);
  parsing('yyyy-MM HH VV', ['2024-07 10 Europe/Oslo', '2024-07 10 UTC', '2024-07 10 +02:00', '2024-07 10 Z']);
  parsing('yyyy-MM HH z', [
    '2024-01 10 PST',
    '2024-07 10 PDT',
    '2024-01 10 EST',
    '2024-01 10 UTC',
    '2024-01 10 GMT',
    '2024-01 10 CET',
    '2024-01 10 JST',
  ]);
  parsing('yyyy-MM-dd HH:mm', ['2024-03-31 02:30', '2024-10-27 02:30'], { options: { timeZone: 'Europe/Oslo' } });
  parsing('dd.MM.yyyy HH:mm', ['05.01.2024 10:20', 'x'], {
    type: 'TIMESTAMP_NTZ',
    options: { timeZone: 'Asia/Tokyo' },
  });
  parsing('HH:mmXXX', ['10:20+01:00'], { type: 'TIMESTAMP_NTZ' });
  parsing('dd/MM/yyyy', ['2024-01-05', '05/01/2024'], { options: { enableDateTimeParsingFallback: true } });
  parsing('dd/MM/yyyy', ['2024-01-05', '05/01/2024'], { options: { enableDateTimeParsingFallback: false } });
  parsing('dd/MM/yyyy', ['30/02/2024'], { type: 'DATE' });
  parsing('dd/MM/yyyy', ['5/1/2024'], { type: 'DATE' });
  parsing('EEE dd', ['Mon 05'], { fails: true });
});

describe('patterns: differences', () => {
  const values = INSTANTS.slice(0, 1);
  const inZone = (timeZone) => ({ values, options: { timeZone } });
  printing('z', { ...inZone('Europe/Paris'), spark: ['CET'], ours: ['GMT+1'] });
  printing('zzzz', { ...inZone('UTC'), spark: ['Coordinated Universal Time'], ours: ['UTC'] });
  printing('VV', { ...inZone('GMT+8'), spark: ['GMT+08:00'], ours: ['GMT+8'] });
  printing('d HH:mm', { type: 'DATE', values, spark: FAILS, ours: ['9 00:00'] });
  printing('d#', { values, spark: FAILS, ours: ['9#'] });
  parsing('ss.SSSSSSSSS', ['01.123456789'], { spark: ['1970-01-01T00:00:01.123456'], ours: [null] });
  parsing('yyyyMMddHHmmssSSS', ['20240105102030123'], { spark: [null], ours: ['2024-01-05T10:20:30.123'] });
  parsing('HH zzzz', ['10 Pacific Standard Time'], { spark: ['1970-01-01T18:00:00'], ours: [null] });
  parsing('Q', ['1'], { spark: [null], ours: FAILS });
  parsing('yyyy-MM HH z', ['2024-07 10 EST', '2024-07 10 MSK'], {
    spark: ['2024-07-01T14:00:00', '2024-07-01T07:00:00'],
    ours: ['2024-07-01T15:00:00', null],
  });
});
