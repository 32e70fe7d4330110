import type { Batch, Column } from '../columns/batch.js';
import { valueReader } from '../columns/scalar.js';
import { RowraceError } from '../errors.js';
import { infinityText } from '../schema/datetime/infinity.js';
import { formatDate } from '../schema/datetime/iso.js';
import type { Field, TimeUnit } from '../schema/types.js';
import { InfiniteDate, MAX_DATE_MILLIS, PreciseDate } from './dates.js';
import { decimalReader } from './decimals.js';
import type { Row } from './row.js';
import { type CellReader, objectReader, type RowReader } from './shapes.js';
import { stringReader } from './strings.js';
import { scalarText } from './text.js';

const WORD = 2 ** 32;
const DAYS_KEPT = 1 << 15;

/** The rows of a batch, as plain objects. */
export function batchToRows(batch: Batch): Row[] {
  const read = rowReader(batch);
  const rows = new Array<Row>(batch.rows);
  for (let i = 0; i < rows.length; i++) rows[i] = read(i);
  return rows;
}

/** Makes each row when it is asked for, so that rows die young. The batch's buffers must outlive the reader. */
export function rowReader({ fields, columns }: Batch): RowReader {
  return membersReader(fields, columns, '');
}

function membersReader(fields: Field[], columns: Column[], prefix: string): RowReader {
  const names = fields.map(({ name }) => name);
  const cells = columns.map((column, k) => cellReader(column, prefix + names[k]));
  return objectReader(names, cells);
}

/** Reads a column's values as they appear in rows. `name` is for errors. */
export function cellReader(column: Column, name: string): CellReader {
  const { validity, nullCount } = column;
  if (nullCount === 0) return presentCellReader(column, name);
  if (validity === null) return () => null;
  const read = presentCellReader(column, name);
  return (i) => (validity[i >>> 3] & (1 << (i & 7)) ? read(i) : null);
}

// The common types each have a closure of their own, so that V8 sees one kind of array in it.
function presentCellReader(column: Column, name: string): CellReader {
  const { type, length, children, values } = column;
  const offsets = column.offsets as Int32Array;
  switch (type.kind) {
    case 'int32': {
      const numbers = wordsOf(column, 1);
      return (i) => numbers[i];
    }
    case 'int64': {
      const numbers = new BigInt64Array(values.buffer, values.byteOffset, length);
      return (i) => numbers[i];
    }
    case 'float64': {
      const numbers = new Float64Array(values.buffer, values.byteOffset, length);
      return (i) => numbers[i];
    }
    case 'string':
      return stringReader(column);
    case 'decimal':
      return decimalReader(column, type.scale);
    case 'date':
      return dateReader(wordsOf(column, 1));
    case 'timestamp':
      return timestampReader(wordsOf(column, 2), type.unit, name);
    case 'time':
    case 'uuid': {
      const read = valueReader(column);
      return (i) => scalarText(read(i) as bigint | Uint8Array, type);
    }
    case 'struct':
      return membersReader(type.fields, children, `${name}.`);
    case 'array': {
      const element = cellReader(children[0], name);
      return (i) => {
        const array = [];
        for (let at = offsets[i]; at < offsets[i + 1]; at++) array.push(element(at));
        return array;
      };
    }
    case 'map': {
      const [key, value] = children.map((child) => cellReader(child, name));
      return (i) => {
        const map = new Map();
        for (let at = offsets[i]; at < offsets[i + 1]; at++) map.set(key(at), value(at));
        return map;
      };
    }
    default:
      return valueReader(column);
  }
}

function wordsOf({ values, length }: Column, wordsPerValue: number): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, length * wordsPerValue);
}

let dateCache: { days: Int32Array; texts: string[] } | undefined;

function dateReader(values: Int32Array): CellReader {
  dateCache ??= { days: new Int32Array(DAYS_KEPT), texts: new Array(DAYS_KEPT).fill(formatDate(0)) };
  const { days, texts } = dateCache;
  return (i) => {
    const slot = values[i] & (DAYS_KEPT - 1);
    if (days[slot] !== values[i]) {
      days[slot] = values[i];
      texts[slot] = formatDate(values[i]);
    }
    return texts[slot];
  };
}

function timestampReader(words: Int32Array, unit: TimeUnit, name: string): CellReader {
  const ticksPerMilli = unit === 'us' ? 1000 : 1_000_000;
  return (i) => {
    // Long division in two steps, each of which a double holds exactly.
    const highMillis = Math.floor(words[2 * i + 1] / ticksPerMilli);
    const rest = (words[2 * i + 1] - highMillis * ticksPerMilli) * WORD + (words[2 * i] >>> 0);
    const lowMillis = Math.floor(rest / ticksPerMilli);
    const millis = highMillis * WORD + lowMillis;
    const ticks = rest - lowMillis * ticksPerMilli;
    if (Math.abs(millis) > MAX_DATE_MILLIS) {
      const stored = (BigInt(words[2 * i + 1]) << 32n) + BigInt(words[2 * i] >>> 0);
      if (infinityText(stored, unit)) return new InfiniteDate(Math.sign(millis));
      const reason = 'a timestamp lies outside the 273,790 years either side of 1970 that a Date holds';
      throw new RowraceError('BAD_VALUE', `${reason}; leave it out with .where() or .select()`, { column: name });
    }
    return ticks === 0 ? new Date(millis) : new PreciseDate(millis, ticks * (1_000_000 / ticksPerMilli));
  };
}
