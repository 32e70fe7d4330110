import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { datetimeParser, datetimePrinter } from '#dist/schema/datetime/text.js';
import { DATE, TIMESTAMP, TIMESTAMP_NTZ } from '#dist/schema/types.js';
import { arbitraryType, arbitraryValue } from '../../support/arbitraries.js';

const microsAt = (text) => BigInt(Date.parse(text)) * 1000n;
/** Thursday 2024-02-29 at 00:05:09.012345 in Oslo. */
const SAMPLE = microsAt('2024-02-28T23:05:09Z') + 12_345n;

describe('ISO 8601', () => {
  test.each([
    ['2024', '2024-01-01T00:00:00Z'],
    ['2024-2-9', '2024-02-09T00:00:00Z'],
    [' 2024-02-09 3:04 ', '2024-02-09T03:04:00Z'],
    ['2024-02-09T03:04:05.5000000000+01:00', '2024-02-09T02:04:05.500Z'],
    ['2024-07-09 03:04:05 Europe/Oslo', '2024-07-09T01:04:05Z'],
    ['-0001-01-01', '-000001-01-01T00:00:00Z'],
  ])('%j is the TIMESTAMP %s', (text, instant) => {
    expect(datetimeParser(TIMESTAMP, {})(text)).toBe(microsAt(instant));
  });

  test.each([
    ['2023-02-29', DATE],
    ['2024-01-01 00:00:01', DATE],
    ['2024-01-01 24:00', TIMESTAMP],
    ['2024-01-01 00:00:00.0000001', TIMESTAMP],
    ['2024-01-01 00:00 Nowhere', TIMESTAMP],
    ['2024-01-01 00:00Z', TIMESTAMP_NTZ],
    ['2300-01-01', { ...TIMESTAMP, unit: 'ns' }],
  ])('%j is not valid as %j, or would lose something', (text, type) => {
    expect(datetimeParser(type, {})(text)).toBeUndefined();
  });

  test.each([undefined, 'America/St_Johns'])('any value is read back from its text in zone %s', (timeZone) => {
    const types = arbitraryType({ kinds: ['date', 'time', 'timestamp'], depth: 0 });
    const samples = types.chain((type) => fc.tuple(fc.constant(type), arbitraryValue(type)));
    fc.assert(
      fc.property(samples, ([type, value]) => {
        expect(datetimeParser(type, {})(datetimePrinter(type, { timeZone })(value))).toBe(value);
      }),
      { numRuns: 500 },
    );
  });

  test('timeZone is the zone of a TIMESTAMP whose text names none', () => {
    const parse = datetimeParser(TIMESTAMP, { timeZone: 'Asia/Tokyo' });
    expect([parse('1970-01-01 09:00'), parse('1970-01-01 00:00Z')]).toEqual([0n, 0n]);
  });
});

describe('a pattern', () => {
  const parse = (timestampFormat, text, settings) => datetimeParser(TIMESTAMP, { timestampFormat, ...settings })(text);

  test.each([
    ['G GGGG y yy yyyyy', 'AD Anno Domini 2024 24 02024'],
    ['M MM MMM MMMM LLL', '2 02 Feb February Feb'],
    ['d D DDD E EEEE F', '29 60 060 Thu Thursday 1'],
    ['Q QQ QQQ QQQQ', '1 01 Q1 1st quarter'],
    ['H k K h a', '0 24 0 12 AM'],
    ['m:ss.S SSS SSSSSSSSS', '5:09.0 012 012345000'],
    ['X XX XXX Z ZZZZ O VV', '+01 +0100 +01:00 +0100 GMT+01:00 GMT+1 Europe/Oslo'],
    ['zzzz', 'Central European Standard Time'],
    ["'o''clock' '' [HH]", "o'clock ' 00"],
  ])('%s prints %s', (timestampFormat, text) => {
    expect(datetimePrinter(TIMESTAMP, { timestampFormat, timeZone: 'Europe/Oslo' })(SAMPLE)).toBe(text);
  });

  test('leaves out an optional section that the type cannot fill', () => {
    expect(datetimePrinter(TIMESTAMP_NTZ, { timestampNTZFormat: 'HH[.SSS][XXX]' })(0n)).toBe('00.000');
  });

  test.each([
    ['dd/MMM/yyyy:HH:mm:ss Z', '10/oct/2000:13:55:36 -0700', '2000-10-10T20:55:36Z'],
    ['M/d/yy h:mm a', '2/9/99 12:05 am', '2099-02-09T00:05:00Z'],
    ['yyyyMMddHHmmss', '20240229235959', '2024-02-29T23:59:59Z'],
    ['yMMdd Hmm', '20240229 905', '2024-02-29T09:05:00Z'],
    ['yyyy-DDD', '2024-366', '2024-12-31T00:00:00Z'],
    ['HH:mm[:ss[.SSS]]', '01:02:03.4', '1970-01-01T01:02:03.400Z'],
    ['HH:mm[:ss[.SSS]]', '01:02', '1970-01-01T01:02:00Z'],
    ['y G', '1 BC', '0000-01-01T00:00:00Z'],
    ['yyyy-MM VV', '2024-07 America/New_York', '2024-07-01T04:00:00Z'],
  ])('%s reads %s', (pattern, text, instant) => {
    expect(parse(pattern, text)).toBe(microsAt(instant));
  });

  test.each([
    ['yyyy-MM-dd', '2024-2-9'],
    ['yyyy-MM-dd', '2024-02-30'],
    ['yyyy-MM-dd', '2024-02-09 and more'],
    ['yyyy-DDD', '2023-366'],
    ['HH a', '13 AM'],
    ['ss.SSSSSSS', '00.0000001'],
  ])('%s does not read %s', (pattern, text) => {
    expect(parse(pattern, text)).toBeUndefined();
  });

  test('takes its names from locale', () => {
    expect(parse('d MMMM yyyy', '1 März 2024', { locale: 'de' })).toBe(microsAt('2024-03-01'));
  });

  test('falls back to ISO 8601 only with enableDateTimeParsingFallback', () => {
    expect(parse('dd/MM/yyyy', '1970-01-01')).toBeUndefined();
    expect(parse('dd/MM/yyyy', '1970-01-01', { enableDateTimeParsingFallback: true })).toBe(0n);
  });

  test('with many fields of varying width does not take exponential time', () => {
    expect(parse(`${'dM'.repeat(30)}!`, '1'.repeat(90))).toBeUndefined();
    expect(parse(`${'[d]'.repeat(60)}!`, '1'.repeat(60))).toBeUndefined();
  });

  test.each([
    ['YYYY', /y is the year/],
    ['yyyy-MM-ddTHH', /put literal text in quotes/],
    ['MMMMM', /means nothing/],
    ["HH 'h", /never closed/],
    ['HH]', /no \[ before it/],
    ['EEE', /written but not read/],
  ])('%s is refused', (pattern, message) => {
    expect(() => parse(pattern, '')).toThrow(message);
  });

  test('cannot print the zone of a value that has none', () => {
    expect(() => datetimePrinter(DATE, { dateFormat: 'yyyyXXX' })).toThrow(/prints a time zone/);
  });
});
