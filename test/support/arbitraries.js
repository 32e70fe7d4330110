// fast-check arbitraries for random schemas and data, in the stored form that `columnOf` takes.
import fc from 'fast-check';
import { fromFloat16 } from '#dist/columns/float16.js';
import { columnOf, columnValues } from '#dist/columns/scalar.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { byteWidth, field, integerRange } from '#dist/schema/types.js';

/** The flat kinds that Spark has. */
export const SPARK_KINDS = [
  'boolean',
  'int8',
  'int16',
  'int32',
  'int64',
  'float32',
  'float64',
  'decimal',
  'string',
  'binary',
  'date',
  'timestamp',
];
export const ALL_KINDS = [
  ...SPARK_KINDS,
  'null',
  'uint8',
  'uint16',
  'uint32',
  'uint64',
  'float16',
  'uuid',
  'fixedBinary',
  'time',
];

function flatType(kind, units) {
  const unit = fc.constantFrom(...units);
  const record = (members) => fc.record({ kind: fc.constant(kind), ...members }, { noNullPrototype: true });
  if (kind === 'decimal') {
    const precisions = fc.integer({ min: 1, max: 38 });
    return precisions.chain((max) => record({ precision: fc.constant(max), scale: fc.integer({ min: 0, max }) }));
  }
  if (kind === 'fixedBinary') return record({ size: fc.integer({ min: 1, max: 20 }) });
  if (kind === 'timestamp') return record({ unit, utc: fc.boolean() });
  return record(kind === 'time' ? { unit } : {});
}

/**
 * A type. `kinds` are its flat kinds, `units` those of times and timestamps, `nested` its nested kinds, `keyKinds`
 * the kinds of map keys, and `depth` how deep they nest. With `notNull: false` every field but a key is nullable.
 */
export function arbitraryType(settings = {}) {
  const { kinds = ALL_KINDS, units = ['us', 'ns'], nested = ['array', 'map', 'struct'], depth = 3 } = settings;
  const { keyKinds = ['string', 'int32'] } = settings;
  const flat = (among) => fc.oneof(...among.map((kind) => flatType(kind, units)));
  if (depth === 0 || nested.length === 0) return flat(kinds);
  const inner = { ...settings, depth: depth - 1 };
  const types = {
    array: arbitraryField('element', inner).map((element) => ({ kind: 'array', element })),
    map: fc
      .tuple(flat(keyKinds), arbitraryField('value', inner))
      .map(([key, value]) => ({ kind: 'map', key: field('key', key, false), value })),
    struct: arbitraryFields({ ...inner, maxFields: 3 }).map((fields) => ({ kind: 'struct', fields })),
  };
  return fc.oneof({ arbitrary: flat(kinds), weight: nested.length }, ...nested.map((kind) => types[kind]));
}

function arbitraryField(name, settings) {
  return fc
    .tuple(arbitraryType(settings), fc.nat(3))
    .map(([type, dice]) => field(name, type, dice > 0 || type.kind === 'null' || settings.notNull === false));
}

/** A schema of up to `maxFields` fields named c0, c1 and so on. It takes the settings of `arbitraryType`. */
export function arbitraryFields({ maxFields = 4, ...settings } = {}) {
  return fc
    .array(arbitraryField('', settings), { minLength: 1, maxLength: maxFields })
    .map((fields) => fields.map((each, i) => ({ ...each, name: `c${i}` })));
}

const MICROS_PER_DAY = 86_400_000_000n;
/** The years 1 to 9999. */
const DAYS = { min: -719_162, max: 2_932_896 };

/** A value of `type` that is not null. The keys of a map are distinct. */
export function arbitraryValue(type) {
  switch (type.kind) {
    case 'null':
      return fc.constant(null);
    case 'boolean':
      return fc.boolean();
    case 'float16':
      return fc.nat(0xffff).map(fromFloat16);
    case 'float32':
    case 'float64': {
      const edges = fc.constantFrom(Number.NaN, 0, -0, 1.5, -1.5, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY);
      return fc.oneof({ arbitrary: type.kind === 'float32' ? fc.float() : fc.double(), weight: 4 }, edges);
    }
    case 'decimal':
      return fc.bigInt(1n - 10n ** BigInt(type.precision), 10n ** BigInt(type.precision) - 1n);
    case 'string':
      return fc.oneof(
        fc.string(),
        fc.string({ unit: 'binary' }),
        fc.string({ unit: 'binary', maxLength: 40, size: 'max' }),
      );
    case 'binary':
      return fc.oneof(fc.uint8Array(), fc.uint8Array({ maxLength: 90, size: 'max' }));
    case 'uuid':
    case 'fixedBinary':
      return fc.uint8Array({ minLength: byteWidth(type), maxLength: byteWidth(type) });
    case 'date':
      return fc.integer(DAYS);
    case 'time':
      return fc.bigInt(0n, MICROS_PER_DAY * (type.unit === 'ns' ? 1000n : 1n) - 1n);
    case 'timestamp':
      if (type.unit === 'ns') return fc.bigInt(-9n * 10n ** 18n, 9n * 10n ** 18n);
      return fc.bigInt(BigInt(DAYS.min) * MICROS_PER_DAY, BigInt(DAYS.max + 1) * MICROS_PER_DAY - 1n);
    case 'array':
      return fc.array(arbitrarySlot(type.element), { maxLength: 4 });
    case 'map':
      return fc.uniqueArray(fc.tuple(arbitraryValue(type.key.type), arbitrarySlot(type.value)), {
        maxLength: 4,
        selector: ([key]) => String(key),
      });
    case 'struct':
      return fc.tuple(...type.fields.map(arbitrarySlot));
    default: {
      const integers = fc.bigInt(...integerRange(type.kind));
      return byteWidth(type) === 8 ? integers : integers.map(Number);
    }
  }
}

function arbitrarySlot({ type, nullable }) {
  return nullable ? fc.option(arbitraryValue(type), { freq: 4 }) : arbitraryValue(type);
}

/** A column's values: unrelated ones, ones with no nulls, or a few that repeat, as dictionaries and runs need. */
function arbitraryItems(member, length) {
  const sized = (item) => fc.array(item, { minLength: length, maxLength: length });
  const repeating = fc
    .tuple(fc.array(arbitrarySlot(member), { minLength: 1, maxLength: 4 }), sized(fc.nat(3)), fc.boolean())
    .map(([pool, picks, inRuns]) => (inRuns ? picks.toSorted() : picks).map((pick) => pool[pick % pool.length]));
  return fc.oneof(sized(arbitrarySlot(member)), sized(arbitraryValue(member.type)), repeating);
}

/** `{ fields, rows }`, where a row is an array of stored values. It takes `fields`, or the settings that make them. */
export function arbitraryTable({ fields, minRows = 0, maxRows = 60, ...settings } = {}) {
  const schemas = fields ? fc.constant(fields) : arbitraryFields(settings);
  return fc.tuple(schemas, fc.integer({ min: minRows, max: maxRows })).chain(([fields, length]) =>
    fc.tuple(...fields.map((member) => arbitraryItems(member, length))).map((columns) => ({
      fields,
      rows: Array.from({ length }, (_, row) => columns.map((items) => items[row])),
    })),
  );
}

/** A table as fresh batches of at most `batchRows` rows. No rows give one empty batch. */
export function batchesOf({ fields, rows }, batchRows = rows.length || 1) {
  return Array.from({ length: Math.max(1, Math.ceil(rows.length / batchRows)) }, (_, i) => {
    const part = rows.slice(i * batchRows, (i + 1) * batchRows);
    const columns = fields.map(({ type }, position) =>
      columnOf(
        type,
        part.map((row) => row[position]),
      ),
    );
    return { fields, columns, rows: part.length };
  });
}

/** A table of `length` rows, where `rowAt` gives the stored values of each. */
export function tableOf(ddl, length, rowAt) {
  return { fields: parseDdl(ddl), rows: Array.from({ length }, (_, i) => rowAt(i)) };
}

/** The rows of some batches, as `arbitraryTable` gives them. */
export function rowsOf(batches) {
  return batches.flatMap((batch) => {
    const columns = batch.columns.map(columnValues);
    return Array.from({ length: batch.rows }, (_, row) => columns.map((items) => items[row]));
  });
}
