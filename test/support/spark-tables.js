// The one form in which Spark's results and ours are compared: `[ddl, ...rows]`, where a row is an array.
// Values are those of our row objects, except that a timestamp is ISO 8601 text with no zone and no zeros ending its
// fraction, a binary is hex, and a map is an object.
import { fieldsOfArrow } from '#dist/columns/arrow/types.js';
import { formatDdl, formatName } from '#dist/schema/ddl.js';

const TYPE_NAMES = { byte: 'TINYINT', short: 'SMALLINT', integer: 'INT', long: 'BIGINT' };
const STRING_OR_NUMBER = /("(?:[^"\\]|\\.)*")|-?\d[\d.E+-]*/g;

function typeName(type) {
  if (typeof type === 'string') return TYPE_NAMES[type] ?? type.toUpperCase();
  if (type.type === 'array') return `ARRAY<${typeName(type.elementType)}>`;
  if (type.type === 'map') return `MAP<${typeName(type.keyType)}, ${typeName(type.valueType)}>`;
  return `STRUCT<${members(type, ': ')}>`;
}

function members({ fields }, separator) {
  return fields.map(({ name, type }) => formatName(name) + separator + typeName(type)).join(', ');
}

function timestampText(iso) {
  return iso.replace(/^([+-])0?0?(\d{4})/, '$1$2').replace(/\.?0*Z?$/, '');
}

/** Java writes small decimals with an exponent, as in `1.5E-7`. */
function plainDecimal(text) {
  const [, sign, whole, fraction = '', exponent] = /^(-?)(\d)(?:\.(\d+))?E-(\d+)$/.exec(text) ?? [];
  return exponent ? `${sign}0.${'0'.repeat(exponent - 1)}${whole}${fraction}` : text;
}

function mapValues(entries, convert) {
  return Object.fromEntries(entries.map(([key, value], index) => [key, convert(value, index)]));
}

function sparkValue(json, type) {
  if (json === null) return null;
  if (type.type === 'array') return json.map((item) => sparkValue(item, type.elementType));
  if (type.type === 'map') return mapValues(Object.entries(json), (item) => sparkValue(item, type.valueType));
  if (type.type === 'struct') {
    return Object.fromEntries(type.fields.map((field) => [field.name, sparkValue(json[field.name], field.type)]));
  }
  if (['byte', 'short', 'integer', 'double'].includes(type)) return Number(json);
  if (type === 'float') return Math.fround(json);
  if (type === 'long') return BigInt(json);
  if (type === 'binary') return Buffer.from(json, 'base64').toString('hex');
  if (type.startsWith('decimal')) return plainDecimal(json);
  return type.startsWith('timestamp') ? timestampText(json) : json;
}

/** `rows` are lines of JSON. Their numbers are parsed as text, so that none loses a digit. */
export function tableOfSpark({ schema, rows }) {
  const parse = (line) => JSON.parse(line.replace(STRING_OR_NUMBER, (token, string) => string ?? `"${token}"`));
  const values = rows.map(parse).map((row) => schema.fields.map(({ type }, index) => sparkValue(row[index], type)));
  return [members(schema, ' '), ...values];
}

function ourValue(value) {
  if (value === null || typeof value !== 'object') return value;
  if (value instanceof Date) return timestampText(value.toISOString());
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  if (Array.isArray(value)) return value.map(ourValue);
  return mapValues(value instanceof Map ? [...value] : Object.entries(value), ourValue);
}

/** Reads a source of ours. NOT NULL is left out, as Spark leaves it out of whatever it reads from files. */
export async function tableOfSource(source) {
  source.on('malformed', () => {});
  const fields = fieldsOfArrow(await source.schema());
  const table = [formatDdl(fields).replaceAll(' NOT NULL', '')];
  for await (const row of source.rows()) table.push(fields.map(({ name }) => ourValue(row[name])));
  return table;
}
