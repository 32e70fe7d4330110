import { conformColumn } from '../../columns/conform.js';
import { type DatetimeSettings, patternFor } from '../../schema/datetime/text.js';
import { zoneOf } from '../../schema/datetime/zones.js';
import type { DataType } from '../../schema/types.js';
import { patternColumnPrinter } from './patterns.js';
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
  const plan = standardPlan(type, settings);
  const pattern = patternFor(type, settings);
  return pattern === undefined ? plan : stringsPlan(patternColumnPrinter(pattern, plan, settings));
}

function standardPlan(type: DataType, settings: PrintSettings): Plan {
  const width = SCALAR_WIDTH;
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
      return { ...standardPlan(single, settings), rewrite: (column) => conformColumn(column, single) };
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
