// Infers a schema that holds every value of every record, with keys in the order in which they first came.
import { arrayOf, BOOLEAN, type DataType, type Field, field, STRING, structOf } from '../../schema/types.js';
import { withCorruptColumn } from '../bad-records.js';
import type { Block, BlockProgress } from '../format.js';
import { classifySpans } from '../parse/classify.js';
import { concludeType, MOMENTS, mergeEvidence, NO_EVIDENCE, Seen, type TypeEvidence } from '../parse/evidence.js';
import { getSlot, type JsonKernel, Kind, textAt } from './kernel.js';
import type { Layout } from './layout.js';
import type { JsonReadOptions } from './read-options.js';
import { type Pass, scanBlock, tooManyColumns } from './scan.js';

/** What was met at one place in the records. */
export interface Shape {
  /** The bits of `Kind`. None, when there were only nulls. */
  kinds: number;
  numbers: TypeEvidence;
  /** Gathered only for `inferTimestamp`. */
  strings: TypeEvidence;
  members?: Map<string, Shape>;
  element?: Shape;
}

export interface Evidence {
  record: Shape;
  hasBadRecords: boolean;
}

const VALUE_KINDS = Kind.string | Kind.number | Kind.boolean | Kind.object | Kind.array;
const SURVEY: Pass = { surveys: true, plant: (kernel) => kernel.exports.newNode() };

function membersOf(kernel: JsonKernel, node: number, options: JsonReadOptions): Map<string, Shape> {
  const members: [string, Shape][] = [];
  for (let at = getSlot(kernel, node, 'lastMember'); at !== 0; at = getSlot(kernel, at, 'earlierMember')) {
    const name = getSlot(kernel, at, 'name');
    members.push([textAt(kernel, name, name + getSlot(kernel, at, 'nameLength')), shapeOf(kernel, at, options)]);
  }
  return new Map(members.reverse());
}

/** Reads the bits in which the kernel counts the digits of short numbers. */
function shortNumberEvidence(bits: number): TypeEvidence {
  if (bits === 0) return NO_EVIDENCE;
  const scale = Math.max(0, 15 - Math.clz32(bits));
  return { seen: scale > 0 ? Seen.fraction : Seen.bigint, integerDigits: 31 - Math.clz32(bits & 0xffff), scale };
}

function shapeOf(kernel: JsonKernel, node: number, options: JsonReadOptions): Shape {
  const slot = getSlot.bind(null, kernel, node);
  const strings = { kernel, address: slot('spans'), count: slot('count') };
  const otherNumbers = { seen: slot('seen'), integerDigits: slot('integerDigits'), scale: slot('scale') };
  const numbers = mergeEvidence(shortNumberEvidence(slot('shortNumbers')), otherNumbers);
  return {
    kinds: (slot('kinds') & VALUE_KINDS) | (numbers.seen === 0 ? 0 : Kind.number),
    numbers,
    strings: strings.count === 0 ? NO_EVIDENCE : classifySpans(strings, options, MOMENTS),
    members: slot('lastMember') === 0 ? undefined : membersOf(kernel, node, options),
    element: slot('element') === 0 ? undefined : shapeOf(kernel, slot('element'), options),
  };
}

export function inferBlock(
  block: Block,
  layout: Layout,
  options: JsonReadOptions,
): BlockProgress & { evidence: Evidence } {
  return scanBlock(block, layout, options, SURVEY, ({ kernel, root, faults, isUtf8 }) => ({
    evidence: { record: shapeOf(kernel, root, options), hasBadRecords: faults > 0 || !isUtf8 },
  }));
}

function mergeShapes(a: Shape | undefined, b: Shape | undefined): Shape | undefined {
  if (!a || !b || a === b) return a ?? b;
  const members = a.members || b.members ? new Map(a.members) : undefined;
  for (const [name, shape] of b.members ?? []) members?.set(name, mergeShapes(members.get(name), shape) as Shape);
  return {
    kinds: a.kinds | b.kinds,
    numbers: mergeEvidence(a.numbers, b.numbers),
    strings: mergeEvidence(a.strings, b.strings),
    members,
    element: mergeShapes(a.element, b.element),
  };
}

function countKeys({ members, element }: Shape): number {
  let count = element ? countKeys(element) : 0;
  for (const member of members?.values() ?? []) count += 1 + countKeys(member);
  return count;
}

export function mergeBlocks(earlier: Evidence, later: Evidence, options: JsonReadOptions): Evidence {
  const record = mergeShapes(earlier.record, later.record) as Shape;
  if (countKeys(record) > options.maxColumns) throw tooManyColumns(options);
  return { record, hasBadRecords: earlier.hasBadRecords || later.hasBadRecords };
}

/** As in Spark, a whole number is at least a BIGINT, and a date is a timestamp. */
function scalarType({ kinds, numbers, strings }: Shape, options: JsonReadOptions): DataType {
  if (kinds === Kind.string && strings.seen & MOMENTS) {
    return concludeType({ ...strings, seen: strings.seen | Seen.localTimestamp }, options);
  }
  if (options.primitivesAsString) return STRING;
  if (kinds === Kind.number) return concludeType({ ...numbers, seen: numbers.seen | Seen.bigint }, options);
  return kinds === Kind.boolean ? BOOLEAN : STRING;
}

/** Gives undefined for a field that is dropped. Mixed kinds, and objects that are always empty, are kept as text. */
function typeOf(shape: Shape, options: JsonReadOptions): DataType | undefined {
  const nothing = options.dropFieldIfAllNull ? undefined : STRING;
  if (shape.kinds === Kind.object) {
    const fields = fieldsOf(shape, options);
    return fields.length > 0 ? structOf(fields) : nothing;
  }
  if (shape.kinds === Kind.array) {
    const element = shape.element ? typeOf(shape.element, options) : nothing;
    return element && arrayOf(element);
  }
  return shape.kinds === 0 ? nothing : scalarType(shape, options);
}

function fieldsOf({ members }: Shape, options: JsonReadOptions): Field[] {
  return [...(members ?? [])].flatMap(([name, shape]) => {
    const type = typeOf(shape, options);
    return type ? [field(name, type)] : [];
  });
}

export function concludeSchema({ record, hasBadRecords }: Evidence, options: JsonReadOptions): Field[] {
  return withCorruptColumn(fieldsOf(record, options), hasBadRecords, options);
}
