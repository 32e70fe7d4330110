import type { DatetimeSettings } from '../../schema/datetime/text.js';
import { type DataType, isNested } from '../../schema/types.js';
import { type Plan, packTexts } from './plan.js';
import { scalarPlan } from './scalars.js';
import { asStrings } from './strings.js';

interface JsonSettings extends DatetimeSettings {
  writeNonAsciiCharacterAsCodePoint?: boolean;
}

const FLOAT_WORDS = { nanValue: '"NaN"', positiveInf: '"Infinity"', negativeInf: '"-Infinity"' };
const INDENT = '  ';

/**
 * The plan that prints values of `type` as JSON. `margin` is the line break and indentation before its closing
 * bracket; when empty, the value takes one line and has no spaces.
 */
export function jsonPlan(type: DataType, settings: JsonSettings, margin = ''): Plan {
  const inner = margin && margin + INDENT;
  const colon = margin ? ': ' : ':';
  const after = (lead: string, plan: Plan): Plan => ({ ...plan, lead: packTexts(lead) });
  const member = (lead: string, memberType: DataType): Plan => after(lead, jsonPlan(memberType, settings, inner));
  const nested = (kind: Plan['kind'], closing: string, children: Plan[]): Plan => {
    return { kind, width: 'null'.length, words: packTexts(margin + closing), children };
  };
  switch (type.kind) {
    case 'array':
      return nested('array', ']', [member(`,${inner}`, type.element.type)]);
    case 'map': {
      const key = asStrings(valuePlan(type.key.type, settings));
      return nested('map', '}', [after(`,${inner}`, key), member(colon, type.value.type)]);
    }
    case 'struct': {
      const members = type.fields.map((field) => member(`,${inner}${keyOf(field.name, settings)}${colon}`, field.type));
      return nested('struct', '}', members);
    }
    default:
      return scalarPlan(type, { ...settings, ...FLOAT_WORDS });
  }
}

/** The plan that prints a value of any type on its own: a scalar bare, and a nested value as JSON. */
export function valuePlan(type: DataType, settings: JsonSettings): Plan {
  return isNested(type) ? jsonPlan(type, settings) : scalarPlan(type, settings);
}

function keyOf(name: string, settings: JsonSettings): string {
  const key = JSON.stringify(name);
  if (!settings.writeNonAsciiCharacterAsCodePoint) return key;
  return key.replace(
    /[\x80-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`,
  );
}
