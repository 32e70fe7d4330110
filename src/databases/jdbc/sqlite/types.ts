// A SQLite column may hold anything, whatever it declares. So each gets the first of its candidate types that holds
// all its values, and a test in SQL tells whether one does.
import { doubleQuoted } from '../../../schema/quoting.js';
import {
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  field,
  type IntegerKind,
  integerRange,
  MAX_DECIMAL_PRECISION,
  STRING,
  sameType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from '../../../schema/types.js';
import type { SqlColumn } from '../dialect.js';
import { DOUBLE_DIGITS, ZERO_TIMESTAMP } from './syntax.js';

export interface Candidate {
  type: DataType;
  /** SQL that is true when the value of `column`, which is not null, fits. */
  fits(column: string): string;
  /** SQL that compares such values as `where` does. */
  operand?(column: string): string;
}

export interface DeclaredColumn {
  name: string;
  /** The declared type. An expression has none. */
  type: string | null;
}

const itself = (column: string): string => column;
const isText = (column: string): string => `typeof(${column}) = 'text'`;

function integers(kind: IntegerKind): Candidate {
  const range = kind === 'int64' ? undefined : integerRange(kind).join(' AND ');
  const fits = (c: string): string => `typeof(${c}) = 'integer'${range ? ` AND ${c} BETWEEN ${range}` : ''}`;
  return { type: { kind }, fits, operand: itself };
}

function decimals(precision: number, scale: number, asText: boolean): Candidate {
  const type = decimalOf(precision, scale);
  if (asText) return { type, fits: (c) => `${isText(c)} AND ${c} NOT GLOB '*[^-0-9.]*' AND ${c} GLOB '*[0-9]'` };
  const isNumber = (c: string): string =>
    `typeof(${c}) = 'integer' OR typeof(${c}) = 'real' AND round(${c}, ${scale}) = ${c}`;
  const limit = `1e${precision - scale}`;
  const fits = (c: string): string => `(${isNumber(c)}) AND ${c} > -${limit} AND ${c} < ${limit}`;
  return { type, fits, operand: precision <= DOUBLE_DIGITS ? itself : undefined };
}

/** `2024-01-31`, then perhaps a time with at most six digits of a second. The modifier makes SQLite check the day. */
function isTimestamp(text: string): string {
  const whole = `replace(substr(${text}, 1, 19), 'T', ' ')`;
  return `(substr(datetime(${whole}, '+0 days'), 1, max(10, length(${text}))) = ${whole}
    AND length(${text}) <= 26 AND ${text} NOT GLOB '???????????????????[^.]*' AND substr(${text}, 21) NOT GLOB '*[^0-9]*')`;
}

function filledOut(text: string): string {
  return `(replace(${text}, 'T', ' ') || substr('${ZERO_TIMESTAMP}', length(${text}) + 1))`;
}

const hasOffset = (c: string): string => `${c} GLOB '*:*[+-][01][0-9]:[0-5][0-9]'`;
const withoutZ = (c: string): string => `rtrim(${c}, 'Z')`;

const BIGINTS = integers('int64');
/** SQLite would store NaN as null, so it is kept as text, which also sorts above every number. */
const DOUBLES: Candidate = {
  type: DOUBLE,
  fits: (c) =>
    `typeof(${c}) = 'real' OR typeof(${c}) = 'integer' AND ${c} BETWEEN -${2 ** 53} AND ${2 ** 53} OR ${c} = 'NaN'`,
  operand: itself,
};
const BOOLEANS: Candidate = {
  type: BOOLEAN,
  fits: (c) => `typeof(${c}) = 'integer' AND ${c} IN (0, 1)`,
  operand: itself,
};
const DATES: Candidate = { type: DATE, fits: (c) => `date(${c}, '+0 days') = ${c}`, operand: itself };
const TIMES: Candidate = {
  type: { kind: 'time', unit: 'us' },
  fits: (c) => `${c} GLOB '??:??*' AND ${isTimestamp(`('2000-01-01 ' || ${c})`)}`,
};
const LOCAL_TIMESTAMPS: Candidate = { type: TIMESTAMP_NTZ, fits: isTimestamp, operand: filledOut };
const UTC_TIMESTAMPS: Candidate = {
  type: TIMESTAMP,
  fits: (c) => isTimestamp(withoutZ(c)),
  operand: (c) => filledOut(withoutZ(c)),
};
const ZONED_TIMESTAMPS: Candidate = {
  type: TIMESTAMP,
  fits: (c) =>
    isTimestamp(`(CASE WHEN ${hasOffset(c)} THEN substr(${c}, 1, length(${c}) - 6) ELSE ${withoutZ(c)} END)`),
};
const UUIDS: Candidate = {
  type: { kind: 'uuid' },
  fits: (c) => `${c} GLOB '????????-????-????-????-????????????' AND replace(${c}, '-', '') NOT GLOB '*[^0-9a-f]*'`,
};
const TEXTS: Candidate = { type: STRING, fits: isText, operand: (c) => `${c} COLLATE BINARY` };
/** The plus sign stops the column's affinity from turning a literal such as '12' into a number. */
const STRAY_TEXTS: Candidate = { ...TEXTS, operand: (c) => `+${c} COLLATE BINARY` };
const BLOBS: Candidate = { type: BINARY, fits: (c) => `typeof(${c}) = 'blob'`, operand: itself };
const MIXED_TEXTS: Candidate = { type: STRING, fits: (c) => `typeof(${c}) <> 'blob'` };
const ANYTHING: Candidate = { type: BINARY, fits: () => '1' };

/** The first to match decides. Those from INT on are SQLite's own rules of affinity. */
const DECLARATIONS: [RegExp, Candidate[]][] = [
  [/^(BOOL|BOOLEAN|BIT|BIT ?\(1\))$/, [BOOLEANS]],
  [/^(TINYINT|BYTE)$/, [integers('int8')]],
  [/^SMALLINT$/, [integers('int16')]],
  [/^INT$/, [integers('int32')]],
  [/^DATE$/, [DATES, LOCAL_TIMESTAMPS]],
  [/^TIME$/, [TIMES]],
  [/^(TIMESTAMPTZ|TIMESTAMP.* WITH TIME ZONE)/, [UTC_TIMESTAMPS, ZONED_TIMESTAMPS]],
  [/^(TIMESTAMP|DATETIME)/, [LOCAL_TIMESTAMPS, UTC_TIMESTAMPS, ZONED_TIMESTAMPS]],
  [/^UUID$/, [UUIDS]],
  [/INT/, [BIGINTS]],
  [/CHAR|CLOB|TEXT/, [TEXTS]],
  [/BLOB/, [BLOBS]],
  [/REAL|FLOA|DOUB/, [DOUBLES]],
  [/^JSON|^STRING$/, [STRAY_TEXTS]],
];

function declaredCandidates(declared: string | null): Candidate[] {
  const name = declared?.toUpperCase() ?? '';
  const [, asText, precision, scale = 0] =
    /^(?:DECIMAL|NUMERIC)(_TEXT)? ?\( *(\d+) *(?:, *(\d+) *)?\)$/.exec(name) ?? [];
  if (Number(precision) <= MAX_DECIMAL_PRECISION && Number(scale) <= Number(precision)) {
    return [decimals(Number(precision), Number(scale), asText !== undefined)];
  }
  return DECLARATIONS.find(([pattern]) => pattern.test(name))?.[1] ?? [];
}

/** In order of preference. The last holds anything. */
export function candidatesOf(declared: string | null): Candidate[] {
  return [...new Set([...declaredCandidates(declared), BIGINTS, DOUBLES, STRAY_TEXTS, BLOBS, MIXED_TEXTS, ANYTHING])];
}

/** A column whose values are known to fit `candidate`. Text compares by its bytes, so only UTF-8 sorts as ours does. */
export function checkedColumn(name: string, { type, operand }: Candidate, isUtf8: boolean): SqlColumn {
  const select = doubleQuoted(name);
  return { field: field(name, type), select, operand: isUtf8 || type !== STRING ? operand?.(select) : undefined };
}

/** A column that is taken to be of the `wanted` or the declared type. A value that is not fails when it is read. */
export function uncheckedColumn(
  { name, type }: DeclaredColumn,
  wanted: DataType | undefined,
  isUtf8: boolean,
): SqlColumn {
  const [declared] = declaredCandidates(type);
  if (declared && sameType(declared.type, wanted ?? declared.type) && declared.type.kind !== 'timestamp') {
    return checkedColumn(name, declared, isUtf8);
  }
  return { field: field(name, wanted ?? declared?.type ?? STRING), select: doubleQuoted(name) };
}

export interface TargetColumn extends SqlColumn {
  /** Whether SQLite turns text that looks like a number into one. */
  numeric?: boolean;
}

/** A column that is written to. Only decimals, doubles and text are held to their types: the rest keep what they get. */
export function targetColumn({ name, type: declared }: DeclaredColumn): TargetColumn {
  const [candidate] = declaredCandidates(declared);
  const numeric = /INT/i.test(declared ?? '') || !/CHAR|CLOB|TEXT|BLOB|^$|^ANY$/i.test(declared ?? '');
  const isStrict = candidate === TEXTS || candidate === DOUBLES || candidate?.type.kind === 'decimal';
  return { field: field(name, candidate?.type ?? STRING), select: doubleQuoted(name), loose: !isStrict, numeric };
}
