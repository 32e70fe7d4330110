import type { Column } from '../../columns/batch.js';
import { conformColumn } from '../../columns/conform.js';
import { columnOf, columnValues } from '../../columns/scalar.js';
import { type DatetimeSettings, datetimePrinter, patternFor } from '../../schema/datetime/text.js';
import { zoneOf } from '../../schema/datetime/zones.js';
import { type DataType, STRING } from '../../schema/types.js';
import { type Plan, packTexts } from './plan.js';
import { STRING_WIDTH, stringsPlan } from './strings.js';

/** How values become text. These are options of the text formats, and all may be left out. */
export interface PrintSettings extends DatetimeSettings {
  nanValue?: string;
  positiveInf?: string;
  negativeInf?: string;
}

/** Room for any number, date or timestamp, and for the quotes around it. */
const SCALAR_WIDTH = 56;

/** The plan of a type that is not nested. */
export function scalarPlan(type: DataType, settings: PrintSettings): Plan {
  const width = SCALAR_WIDTH;
  if (patternFor(type, settings) !== undefined) return stringsPlan(patternColumnPrinter(type, settings));
  switch (type.kind) {
    case 'null':
    case 'string':
      return { kind: 'string', width: STRING_WIDTH, detail: 1 };
    case 'fixedBinary':
      return { kind: 'binary', width, detail: type.size };
    case 'decimal':
      return { kind: 'decimal', width, detail: type.scale };
    case 'float16': {
      const single: DataType = { kind: 'float32' };
      return { ...scalarPlan(single, settings), rewrite: (column) => conformColumn(column, single) };
    }
    case 'float32':
    case 'float64': {
      const { nanValue = 'NaN', positiveInf = 'Infinity', negativeInf = '-Infinity' } = settings;
      return { kind: type.kind, width, words: packTexts(nanValue, positiveInf, negativeInf) };
    }
    case 'time':
    case 'timestamp': {
      const zone = type.kind === 'timestamp' && type.utc ? zoneOf(settings.timeZone) : undefined;
      return { kind: type.kind, width, detail: type.unit === 'ns' ? 1 : 1000, zone };
    }
    default:
      return { kind: type.kind, width };
  }
}

function patternColumnPrinter(type: DataType, settings: PrintSettings): (column: Column) => Column {
  const print = datetimePrinter(type, settings);
  return (column) =>
    columnOf(
      STRING,
      columnValues(column).map((value) => (value === null ? null : print(value as number | bigint))),
    );
}
