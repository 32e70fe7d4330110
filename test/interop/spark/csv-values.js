import { describe } from 'vitest';
import { compareInference, compareValues, MALFORMED } from './compare.js';

describe('CSV: values', () => {
  const values = (type, table) => compareValues('csv', type, table);
  values('BOOLEAN', { same: ['true', 'FALSE', 'True', '"true"', '1', 'yes', 't', ' true', ''] });
  values('TINYINT', { same: ['127', '-128', '128', '-129'] });
  values('SMALLINT', { same: ['32767', '-32768', '32768'] });
  values('INT', {
    same: [
      '0',
      '-0',
      '+5',
      '007',
      '2147483647',
      '-2147483648',
      '2147483648',
      '1.0',
      '1e3',
      ' 1',
      '1 ',
      '1,000',
      '0x1F',
      '-',
      '""',
      '1L',
    ],
    pinned: {
      '١٢': [12, MALFORMED],
    },
  });
  values('BIGINT', {
    same: ['9223372036854775807', '-9223372036854775808', '9223372036854775808', '000000000000000000000001'],
  });
  values('FLOAT', {
    same: [
      '0.1',
      '3.4028235E38',
      '1.4E-45',
      '16777217',
      '1.00000017881393421514957253748434595763683319091796875001',
      'NaN',
      '-Inf',
      '1e-50',
    ],
    pinned: {
      '1e39': [Infinity, MALFORMED],
    },
  });
  values('DOUBLE', {
    same: [
      '1',
      '-0.0',
      '.5',
      '5.',
      '+1.5',
      '1E5',
      '1e-5',
      '1e',
      '.',
      ' 1.5 ',
      '4.9E-324',
      '1.7976931348623157E308',
      '9007199254740993',
      '0.1234567890123456789',
      'NaN',
      'Inf',
      '-Inf',
      'Infinity',
      '-Infinity',
      '+Infinity',
      '-NaN',
      '1d',
      '1f',
      '1,5',
      '1_000',
      '1e-400',
    ],
    pinned: {
      '+Inf': [MALFORMED, Infinity],
      nan: [MALFORMED, Number.NaN],
      inf: [MALFORMED, Infinity],
      INF: [MALFORMED, Infinity],
      '0x1p3': [8, MALFORMED],
      '1e400': [Infinity, MALFORMED],
    },
  });
  values('DOUBLE', {
    options: { nanValue: '?', positiveInf: 'up', negativeInf: 'down' },
    same: ['?', 'up', 'down', 'NaN', 'Infinity'],
    pinned: {
      Inf: [MALFORMED, Infinity],
    },
  });
  values('DECIMAL(5,2)', {
    same: [
      '1',
      '1.5',
      '-999.99',
      '1000',
      '+.5',
      '1.',
      '1.500',
      '1e2',
      '15E-1',
      '-0',
      '007.10',
      'NaN',
      '999.995',
      '1,000e-1',
    ],
    pinned: {
      ' 1': [MALFORMED, '1.00'],
      1.005: ['1.01', MALFORMED],
      '1,5': ['15.00', MALFORMED],
    },
  });
  values('DECIMAL(5,2)', {
    options: { locale: 'de-DE' },
    same: ['1,5', '-1,50', '1'],
    pinned: {
      1.5: ['15.00', MALFORMED],
    },
  });
  values('DECIMAL(9,2)', { same: ['1,000', '-1,234,567.89', '1.', '1,000.5x'] });
  values('DECIMAL(9,2)', { options: { locale: 'de-DE' }, same: ['1.000', '1.234.567,89'] });
  values('DECIMAL(38,0)', { same: ['9'.repeat(38), `-${'9'.repeat(38)}`, `1${'0'.repeat(38)}`] });
  values('BINARY', {
    same: ['abc', 'é', '[01 AB]'],
    pinned: {
      '\\x41': ['5c783431', '41'],
    },
  });
  values('DATE', {
    same: [
      '2024-02-29',
      '2023-02-29',
      '2024-1-5',
      '2024-01',
      '2024',
      '0001-01-01',
      '1582-10-10',
      '9999-12-31',
      '+10000-01-01',
      '10000-01-01',
      '-0001-01-01',
      '24-01-01',
      '2024/01/05',
      '20240105',
      '2024-13-01',
      ' 2024-01-05 ',
      '2024-01-05T00:00:00',
    ],
    pinned: {
      '2024-01-05T10:00:00': ['2024-01-05', MALFORMED],
      '2024-01-05 junk': ['2024-01-05', MALFORMED],
    },
  });
  const TIMES = [
    '2024-01-05T10:20:30',
    '2024-01-05 10:20:30.5',
    '2024-01-05 10:20:30.123456',
    '2024-01-05 10:20:30.123456000',
    '2024-01-05 10:20',
    '2024-01-05 10',
    '2024-01-05',
    '2024-01',
    '2024',
    '2024-1-5 1:2:3',
    '2024-01-05T',
    '2024-01-05 24:00:00',
    '2024-01-05 23:59:60',
    '2024-02-30 00:00:00',
    '1969-12-31 23:59:59.999999',
    '0001-01-01 00:00:00',
    '1582-10-10 00:00:00',
    ' 2024-01-05 10:20:30 ',
    '2024-01-05 10:20:30.',
    '2024-01-05 10:20:30,5',
    '1704450030',
  ];
  const ZONED = [
    'Z',
    '+01:00',
    '-0530',
    '+01',
    '+1:00',
    '+01:00:30',
    ' +01:00',
    ' UTC',
    'UTC+1',
    ' GMT-08:00',
    ' Europe/Oslo',
    ' PST',
    ' BST',
    ' IST',
    ' EST',
    ' CET',
    '+19:00',
    ' Nowhere',
  ].map((zone) => `2024-01-05T10:20:30${zone}`);
  values('TIMESTAMP', {
    same: [...TIMES, ...ZONED, '2024-01-05Z'],
    pinned: {
      '2024-01-05t10:20:30': [MALFORMED, '2024-01-05T10:20:30'],
      '2024-01-05 10:20:30.1234567': ['2024-01-05T10:20:30.123456', MALFORMED],
      '2024-01-05T10:20Z': [MALFORMED, '2024-01-05T10:20:00'],
    },
  });
  values('TIMESTAMP_NTZ', {
    same: [...TIMES, ...ZONED.slice(0, 2)],
    pinned: {
      '2024-01-05t10:20:30': [MALFORMED, '2024-01-05T10:20:30'],
      '2024-01-05 10:20:30.1234567': ['2024-01-05T10:20:30.123456', MALFORMED],
    },
  });
  values('TIMESTAMP', {
    options: { timeZone: 'America/Los_Angeles' },
    same: [
      '2024-07-01 12:00:00',
      '2024-03-10 02:30:00',
      '2024-11-03 01:30:00',
      '1800-01-01 00:00:00',
      '2500-07-01 00:00:00',
      '2024-07-01',
      '2024-07-01T12:00:00Z',
    ],
  });
});

describe('CSV: inference', () => {
  compareInference('csv', {
    same: [
      '1',
      '-1 | 0',
      '2147483647',
      '2147483648',
      '1 | -9223372036854775808',
      '9223372036854775808',
      '1 | 92233720368547758070',
      '9'.repeat(38),
      '1.5',
      '1 | 1.5',
      '1.0',
      '1.10',
      '.5',
      '1e3',
      '1E-3 | 2',
      '3000000000 | 0.5',
      'NaN',
      '1 | NaN',
      'Inf | -Inf',
      'Infinity',
      'true | FALSE',
      'true | 1',
      '1 | x',
      '',
      ' | 1',
      '"1"',
      ' 1',
      '1 ',
      ' 1.5',
      '1,000',
      '0x1F',
      '-',
      '2024-01-05',
      '2024-01-05 | x',
      '2024-01-05 | 1',
      '2024-02-30',
      '2024-01-05T10:20:30Z',
      '2024-01-05 10:20:30.123456+01:00',
      '2024-01-05 | 2024-01-05T10:20:30Z',
      '2024-01-05T10:20:30 | 2024-01-05T10:20:30Z',
      '01/05/2024',
      '20240105',
      '-0',
    ],
    pinned: {
      ['9'.repeat(39)]: ['DOUBLE 1e+39', `STRING ${'9'.repeat(39)}`],
      '9007199254740993 | 0.5': ['DOUBLE 9007199254740992 | 0.5', 'DECIMAL(17,1) 9007199254740993.0 | 0.5'],
      '0.12345678901234567890': ['DOUBLE 0.12345678901234568', 'DECIMAL(20,20) 0.12345678901234567890'],
      '1e400': ['DOUBLE Infinity', 'STRING 1e400'],
      '007': ['INT 7', 'STRING 007'],
      '+4420': ['INT 4420', 'STRING +4420'],
      '00.5': ['DOUBLE 0.5', 'STRING 00.5'],
      '1d': ['DOUBLE 1', 'STRING 1d'],
      '5.': ['DECIMAL(1,0) 5', 'DOUBLE 5'],
      '2024-01-05 10:20:30': ['TIMESTAMP 2024-01-05T10:20:30', 'TIMESTAMP_NTZ 2024-01-05T10:20:30'],
      '2024-01-05 10:20': ['TIMESTAMP 2024-01-05T10:20:00', 'TIMESTAMP_NTZ 2024-01-05T10:20:00'],
      '2024-01-05T10:20:30.123456789Z': [
        'TIMESTAMP 2024-01-05T10:20:30.123456',
        'TIMESTAMP(9) 2024-01-05T10:20:30.123456789',
      ],
      '2024-01': ['TIMESTAMP 2024-01-01T00:00:00', 'STRING 2024-01'],
      '2024-1-5': ['TIMESTAMP 2024-01-05T00:00:00', 'DATE 2024-01-05'],
      '2024-01-05 10:20:30 Europe/Oslo': ['TIMESTAMP 2024-01-05T09:20:30', 'STRING 2024-01-05 10:20:30 Europe/Oslo'],
    },
  });
  compareInference('csv', {
    options: { timeZone: 'Asia/Tokyo' },
    same: ['2024-01-05 10:20:30', '2024-01-05', '2024-01-05 | 2024-01-05 10:20:30'],
  });
  compareInference('csv', { options: { preferDate: false, timeZone: 'UTC' }, same: ['2024-01-05', '1'] });
  compareInference('csv', {
    options: { dateFormat: 'dd/MM/yyyy' },
    same: ['05/01/2024', '05/01/2024 | 2024-01-05T10:20:30Z', '5/1/2024'],
    pinned: {
      '2024-01-05': ['TIMESTAMP 2024-01-05T00:00:00', 'STRING 2024-01-05'],
    },
  });
  compareInference('csv', { options: { dateFormat: 'yyyyMMdd' }, same: ['20240105', '1'] });
  compareInference('csv', {
    options: { timestampFormat: 'dd/MM/yyyy HH:mm' },
    same: ['2024-01-05', '2024-01-05T10:20:30Z'],
    pinned: {
      '05/01/2024 10:20': ['TIMESTAMP 2024-01-05T10:20:00', 'TIMESTAMP_NTZ 2024-01-05T10:20:00'],
      '2024-01-05T10:20:30': ['STRING 2024-01-05T10:20:30', 'TIMESTAMP_NTZ 2024-01-05T10:20:30'],
    },
  });
  compareInference('csv', {
    options: { timestampNTZFormat: 'dd/MM/yyyy HH:mm' },
    same: ['1'],
    pinned: {
      '05/01/2024 10:20': ['STRING 05/01/2024 10:20', 'TIMESTAMP_NTZ 2024-01-05T10:20:00'],
    },
  });
  compareInference('csv', {
    options: { nullValue: 'NA', nanValue: '?', positiveInf: 'up' },
    same: ['NA | 1', 'NA', '? | 1', 'up'],
  });
});
