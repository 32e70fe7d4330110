import type { Scalar, StoredValue } from '../columns/scalar.js';
import { formatDate, formatTime, formatTimestamp } from '../schema/datetime/iso.js';
import { formatDecimal } from '../schema/decimal.js';
import { type DataType, isFloat } from '../schema/types.js';
import { formatUuid } from './uuid.js';

/** A stored value as Spark shows it to a person: `NULL`, `[1, 2]`, `{1, a}`, `{key -> value}`. */
export function valueText(value: StoredValue, type: DataType): string {
  if (value === null) return 'NULL';
  const items = value as StoredValue[];
  switch (type.kind) {
    case 'array':
      return `[${items.map((item) => valueText(item, type.element.type)).join(', ')}]`;
    case 'struct':
      return `{${items.map((item, k) => valueText(item, type.fields[k].type)).join(', ')}}`;
    case 'map': {
      const entryText = ([key, item]: StoredValue[]): string =>
        `${valueText(key, type.key.type)} -> ${valueText(item, type.value.type)}`;
      return `{${(items as StoredValue[][]).map(entryText).join(', ')}}`;
    }
    default:
      return scalarText(value as Scalar, type);
  }
}

/** A TIMESTAMP is shown in UTC. */
export function scalarText(value: Scalar, type: DataType): string {
  if (isFloat(type)) return floatText(value as number, type.kind !== 'float64');
  switch (type.kind) {
    case 'decimal':
      return formatDecimal(value as bigint, type.scale);
    case 'date':
      return formatDate(value as number);
    case 'time':
      return formatTime(value as bigint, type.unit);
    case 'timestamp':
      return formatTimestamp(value as bigint, type.unit)
        .replace('T', ' ')
        .replace(/\.?0*$/, '');
    case 'uuid':
      return formatUuid(value as Uint8Array);
    case 'binary':
    case 'fixedBinary': {
      const hex = Buffer.from(value as Uint8Array).toString('hex');
      return `[${hex.toUpperCase().replace(/..(?!$)/g, '$& ')}]`;
    }
    default:
      return String(value);
  }
}

/** In Java's notation, as CSV and JSON have it: `1.0`, `1.0E7`, `1.0E-4`. */
function floatText(value: number, single: boolean): string {
  if (Object.is(value, -0)) return '-0.0';
  let shortest = value;
  for (let digits = 1; single && digits <= 9; digits++) {
    shortest = Number(value.toPrecision(digits));
    if (Math.fround(shortest) === value) break;
  }
  const size = Math.abs(shortest);
  const isPlain = size === 0 || !Number.isFinite(size) || (size >= 1e-3 && size < 1e7);
  const text = isPlain ? String(shortest) : shortest.toExponential().replace(/e\+?/, 'E');
  return text.replace(/^-?\d+(?=E|$)/, '$&.0');
}
