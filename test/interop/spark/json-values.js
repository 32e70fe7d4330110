import { describe } from 'vitest';
import { compareInference, compareValues, MALFORMED } from './compare.js';

describe('JSON: values', () => {
  const values = (type, table) => compareValues('json', type, table);
  values('BOOLEAN', { same: ['true', 'false', 'null', '"true"', '1', 'True', '""'] });
  values('TINYINT', {
    same: ['127', '-128', '-129', '256'],
    pinned: {
      128: [-128, MALFORMED],
      255: [-1, MALFORMED],
    },
  });
  values('SMALLINT', { same: ['32767', '-32768', '32768'] });
  values('INT', {
    same: ['0', '-0', '2147483647', '2147483648', '1.0', '1e2', '"1"', '""', '+1', '01', 'true', '[1]'],
  });
  values('BIGINT', { same: ['9223372036854775807', '-9223372036854775808', '9223372036854775808'] });
  values('FLOAT', {
    same: ['0.1', '16777217', '3.4028235E38', '"NaN"'],
    pinned: {
      '1e39': [Infinity, MALFORMED],
    },
  });
  values('DOUBLE', {
    same: [
      '1',
      '-0.0',
      '1E+2',
      '4.9e-324',
      '9007199254740993',
      '.5',
      '5.',
      '"1.5"',
      '""',
      '"NaN"',
      '"Infinity"',
      '"+Infinity"',
      '"-Infinity"',
      '"+INF"',
      '"-INF"',
      '"INF"',
      '"Inf"',
      '"nan"',
    ],
    pinned: {
      '-0': [0, -0],
      '1e400': [Infinity, MALFORMED],
    },
  });
  values('DECIMAL(5,2)', {
    same: ['1', '1.5', '-999.99', '1000', '1e2', '"1.5"', '"x"', '""', 'NaN'],
    pinned: {
      1.005: ['1.01', MALFORMED],
      '"1,5"': ['15.00', MALFORMED],
      '"1,000e-1"': ['100.00', MALFORMED],
    },
  });
  values('STRING', {
    same: [
      '""',
      '"\\"\\\\\\/\\b\\f\\n\\r\\t"',
      '"\\u00e9\\ud83d\\ude00"',
      '"\\u0000"',
      '1.50',
      '1E2',
      'true',
      '[1, 2]',
      '{ "a" : "\\u00e9" }',
      'NaN',
    ],
    pinned: {
      "{'a':1}": ["{'a':1}", '{"a":1}'],
      '"\\ud83d"': ['?', MALFORMED],
    },
  });
  values('BINARY', {
    same: ['"AQID"', '"AQ=="', '""', '"!!!!"', '"-_-_"', '1'],
    pinned: {
      '"AQ"': [MALFORMED, '01'],
      '"AQID AQID"': ['010203010203', MALFORMED],
    },
  });
  values('DATE', {
    same: ['"2024-02-29"', '"2023-02-29"', '"2024-1-5"', '"2024"', '""', '19000', '"19000"'],
    pinned: {
      '"2024-01-05T10:00:00"': ['2024-01-05', MALFORMED],
    },
  });
  values('TIMESTAMP', {
    same: [
      '"2024-01-05T10:20:30.123456+01:00"',
      '"2024-01-05 10:20"',
      '"2024-01-05"',
      '1704450030',
      '-1',
      '1.5',
      '"1704450030"',
      '""',
    ],
    pinned: {
      1704450030000000: ['+234868-10-06T23:52:01.251328', MALFORMED],
    },
  });
  values('TIMESTAMP_NTZ', {
    same: ['"2024-01-05T10:20:30.5"', '"2024-01-05"', '"2024-01-05T10:20:30Z"', '1704450030'],
  });
  values('ARRAY<INT>', { same: ['[]', '[1,null]', '1', '""', '[1,]', '[[1]]'] });
  values('STRUCT<a: INT>', { same: ['{}', '{"b":1,"a":2}', '[{"a":1}]', '[]', '""'] });
  values('ARRAY<STRUCT<a: INT>>', { same: ['[{"a":1},null,{}]', '{"a":1}'] });
  values('MAP<STRING, INT>', { same: ['{}', '{"":1,"b":null}', '{"a":1,"a":2}', '[]'] });
});

describe('JSON: inference', () => {
  compareInference('json', {
    same: [
      '1',
      '9223372036854775807',
      '9223372036854775808',
      '1 | 92233720368547758070',
      '1.5',
      '1 | 1.5',
      '1.0',
      '1e2',
      'NaN | 1',
      '"NaN" | 1.5',
      'true',
      'true | 1',
      '1.50 | "x"',
      '"1"',
      '"2024-01-05"',
      '"2024-01-05T10:20:30Z"',
      'null',
      '""',
      '[]',
      '[null]',
      '[[]]',
      '[1,1.5]',
      '[1,"x"]',
      '[] | [1]',
      '[1] | 1',
      '[1] | {"a":1}',
      '[[1],[1.5]]',
      '[[1],1]',
      '{"a":1} | {"b":true}',
      '{"a":1} | {"a":"x"}',
      '{"a":null}',
      '{} | {"a":1}',
      '[{"a":1},{"b":[2]}]',
      '[{"a":1}] | {"a":2}',
    ],
    pinned: {
      ['9'.repeat(39)]: ['DOUBLE 1e+39', `STRING ${'9'.repeat(39)}`],
      '9007199254740993 | 0.5': ['DOUBLE 9007199254740992 | 0.5', 'DECIMAL(17,1) 9007199254740993.0 | 0.5'],
      '0.12345678901234567890': ['DOUBLE 0.12345678901234568', 'DECIMAL(20,20) 0.12345678901234567890'],
      '1e400': ['DOUBLE Infinity', 'STRING 1e400'],
      '-0': ['BIGINT 0', 'DOUBLE 0'],
      '92233720368547758070 | 0.5': ['DOUBLE 92233720368547760000 | 0.5', 'DECIMAL(21,1) 92233720368547758070.0 | 0.5'],
      '1 | ""': ['BIGINT 1 | null', 'STRING 1 | '],
    },
  });
  compareInference('json', {
    options: { primitivesAsString: true },
    same: ['1', '1.50', 'true', 'null', '[1]', '{"a":1e2}'],
  });
  compareInference('json', {
    options: { prefersDecimal: true },
    same: ['1', '1.50', '1.5 | 100.25', '0.5', '0.001', '1e-2', '[1.5]'],
    pinned: {
      '1 | 1.5': ['DECIMAL(21,1) 1.0 | 1.5', 'DECIMAL(2,1) 1.0 | 1.5'],
      '"1.5"': ['DECIMAL(2,1) 1.5', 'STRING 1.5'],
    },
  });
  compareInference('json', {
    options: { inferTimestamp: true, timeZone: 'Asia/Tokyo' },
    same: [
      '"2024-01-05T10:20:30Z"',
      '"2024-01-05 10:20:30"',
      '"2024-01-05"',
      '"2024-01-05T10:20:30Z" | "x"',
      '"2024-01-05T10:20:30Z" | 1',
      '["2024-01-05T10:20:30Z"]',
    ],
    pinned: {
      '"2024"': ['TIMESTAMP 2023-12-31T15:00:00', 'STRING 2024'],
    },
  });
  compareInference('json', {
    options: { inferTimestamp: true, timestampFormat: 'dd/MM/yyyy HH:mm' },
    same: ['"2024-01-05T10:20:30Z"'],
    pinned: {
      '"05/01/2024 10:20"': ['TIMESTAMP 2024-01-05T10:20:00', 'TIMESTAMP_NTZ 2024-01-05T10:20:00'],
    },
  });
});
