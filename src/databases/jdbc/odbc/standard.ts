// Any other database behind ODBC: types come from the driver's codes, and the SQL is the standard's.
import type { Scalar } from '../../../columns/scalar.js';
import { scalarText } from '../../../rows/text.js';
import { doubleQuoted, singleQuoted } from '../../../schema/quoting.js';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  field,
  INT,
  MAX_DECIMAL_PRECISION,
  STRING,
  sameType,
  TIMESTAMP_NTZ,
} from '../../../schema/types.js';
import { standardType, type TypeNames } from '../create-table.js';
import type { SqlColumn, Syntax } from '../dialect.js';
import { plainCells } from '../inserts.js';
import { isExactNumber, standardDatetime } from '../literals.js';
import { mysqlSyntax } from '../mysql/syntax.js';
import type { Backend } from './backend.js';
import type { Definition } from './driver.js';

export const SQL_TYPE = {
  char: 1,
  numeric: 2,
  decimal: 3,
  real: 7,
  varchar: 12,
  timestamp: 93,
  wchar: -8,
  wvarchar: -9,
};
const SHORT_TEXTS = [SQL_TYPE.char, SQL_TYPE.varchar, SQL_TYPE.wchar, SQL_TYPE.wvarchar];
const TIME: DataType = { kind: 'time', unit: 'us' };

const TYPES = new Map<number, DataType>([
  [-7, BOOLEAN],
  [-6, { kind: 'int16' }], // TINYINT, which may be unsigned
  [5, { kind: 'int16' }],
  [4, INT],
  [-5, BIGINT],
  [SQL_TYPE.real, { kind: 'float32' }],
  [6, DOUBLE],
  [8, DOUBLE],
  [-2, BINARY],
  [-3, BINARY],
  [-4, BINARY],
  [91, DATE],
  [92, TIME],
  [-154, TIME], // SQL Server's
  [SQL_TYPE.timestamp, TIMESTAMP_NTZ],
  [-11, { kind: 'uuid' }],
]);

function isDecimal({ dataType }: Definition): boolean {
  return dataType === SQL_TYPE.numeric || dataType === SQL_TYPE.decimal;
}

function naturalType(definition: Definition): DataType {
  const { dataType, columnSize, decimalDigits } = definition;
  if (!isDecimal(definition)) return TYPES.get(dataType) ?? STRING;
  const fits = columnSize <= MAX_DECIMAL_PRECISION && decimalDigits >= 0 && decimalDigits <= columnSize;
  return fits && columnSize > 0 ? decimalOf(columnSize, decimalDigits) : STRING;
}

function literal(value: Scalar, type: DataType): string | undefined {
  if (isExactNumber(type)) return scalarText(value, type);
  if (type.kind === 'string') return /^[^\\\0]+$/.test(value as string) ? singleQuoted(value as string) : undefined;
  const text = type.kind === 'date' || type.kind === 'timestamp' ? standardDatetime(value, type) : undefined;
  return text && `{${type.kind === 'date' ? 'd' : 'ts'} '${text}'}`;
}

const TYPE_NAMES: TypeNames = {
  float32: 'REAL',
  string: 'VARCHAR(4000)',
  binary: 'BLOB',
  uuid: 'CHAR(36)',
  time: 'TIME(6)',
  timestamp: 'TIMESTAMP(6)',
  instant: 'TIMESTAMP(6)',
  json: 'VARCHAR(4000)',
};

const standardSyntax: Syntax = {
  quoteName: doubleQuoted,
  foldName: (name) => name.toUpperCase(),
  literal,
  like: () => undefined,
  limit: () => '',
  columnType: (type) => standardType(type, TYPE_NAMES),
};

interface Variations extends Partial<Pick<Backend, 'replacing' | 'streaming' | 'maxParams' | 'maxRows'>> {
  syntax?: Partial<Syntax>;
  /** The types to which decimals and REALs are cast, so that the odbc package does not round them. */
  text?: string;
  double?: string;
}

function backendWith({ text = 'VARCHAR(80)', double = 'DOUBLE PRECISION', ...variations }: Variations): Backend {
  const syntax = { ...standardSyntax, ...variations.syntax };
  const describe = (definition: Definition, wanted: DataType | undefined): SqlColumn => {
    const { name, dataType, decimalDigits } = definition;
    const natural = naturalType(definition);
    const quoted = syntax.quoteName(name);
    const cast = isExactNumber(natural) || isDecimal(definition) ? text : dataType === SQL_TYPE.real && double;
    const select = cast ? `CAST(${quoted} AS ${cast})` : quoted;
    const column: SqlColumn = { field: field(name, wanted ?? natural), select };
    if ('unit' in natural) column.secondDigits = decimalDigits;
    if (!sameType(column.field.type, natural)) return column;
    if (SHORT_TEXTS.includes(dataType)) return { ...column, indexed: quoted };
    const isOrdered = isExactNumber(natural) || natural.kind === 'date' || natural.kind === 'timestamp';
    return isOrdered ? { ...column, operand: quoted, distinctBySelect: true } : column;
  };
  return {
    replacing: 'swapAfter',
    maxParams: 2000,
    maxRows: 1,
    // With some drivers, the odbc package drops all but one row of a larger fetch.
    fetchRows: 1,
    ...variations,
    syntax,
    countColumn: { field: field('count', BIGINT), select: `CAST(COUNT(*) AS ${text})` },
    describe: async ({ definitions, wanted }) => definitions.map((column) => describe(column, wanted(column.name))),
    cells: plainCells,
  };
}

export const standardBackend = backendWith({});

export const mysqlBackend = backendWith({
  syntax: { ...mysqlSyntax, literal, like: standardSyntax.like },
  text: 'CHAR(80)',
  double: 'DOUBLE',
  streaming: 'FORWARDONLY=1;NO_CACHE=1',
  maxRows: 1000,
});

const SQL_SERVER_TYPES: TypeNames = {
  ...TYPE_NAMES,
  boolean: 'BIT',
  string: 'NVARCHAR(MAX)',
  binary: 'VARBINARY(MAX)',
  uuid: 'UNIQUEIDENTIFIER',
  timestamp: 'DATETIME2(6)',
  instant: 'DATETIME2(6)',
  json: 'NVARCHAR(MAX)',
};

export const sqlServerBackend = backendWith({
  syntax: {
    foldName: (name) => name,
    columnType: (type) => standardType(type, SQL_SERVER_TYPES),
    // Its {ts …} is a DATETIME, which is only good to a 300th of a second.
    literal: (value, type) => literal(value, type)?.replace(/^\{ts (.*)\}$/, 'CAST($1 AS DATETIME2)'),
  },
  replacing: 'inPlace',
  maxRows: 1000,
});

const ORACLE_TYPES: TypeNames = {
  ...TYPE_NAMES,
  boolean: 'NUMBER(1)',
  int16: 'NUMBER(5)',
  int32: 'NUMBER(10)',
  int64: 'NUMBER(19)',
  float32: 'BINARY_FLOAT',
  float64: 'BINARY_DOUBLE',
  time: 'VARCHAR2(18)',
};

export const oracleBackend = backendWith({
  syntax: { limit: (rows) => ` FETCH FIRST ${rows} ROWS ONLY`, columnType: (type) => standardType(type, ORACLE_TYPES) },
  double: 'BINARY_DOUBLE',
});
