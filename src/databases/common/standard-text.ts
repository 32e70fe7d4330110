import type { Scalar } from '../../columns/scalar.js';
import { parseUuid } from '../../rows/uuid.js';
import { parseDate, parseTime, parseTimestamp } from '../../schema/datetime/iso.js';
import { UTC } from '../../schema/datetime/zones.js';
import { parseDecimal } from '../../schema/decimal.js';
import type { DataType } from '../../schema/types.js';

/** The parser of a type that every database spells alike, or undefined for any other type. */
export function standardTextParser(type: DataType): ((text: string) => Scalar | undefined) | undefined {
  switch (type.kind) {
    case 'string':
      return (text) => text;
    case 'decimal':
      return (text) => parseDecimal(text, type.precision, type.scale);
    case 'date':
      return parseDate;
    case 'time':
      return (text) => parseTime(text, type.unit);
    case 'timestamp':
      return (text) => parseTimestamp(text, type.unit, type.utc ? UTC : undefined);
    case 'uuid':
      return parseUuid;
    default:
      return undefined;
  }
}
