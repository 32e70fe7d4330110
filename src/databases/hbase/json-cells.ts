// Nested values as JSON. A struct is an object and a map an array of pairs. A scalar that a JSON reader might round,
// or has no form for, is a string.
import type { Scalar, StoredValue } from '../../columns/scalar.js';
import { childFields, type DataType } from '../../schema/types.js';
import { textOfScalar, textParser } from '../common/scalars.js';

type Reviver = (json: unknown) => StoredValue;

function misfit(): never {
  throw new SyntaxError('the JSON is of another type');
}

export function jsonEncoder(type: DataType): (value: StoredValue) => string {
  const members = childFields(type).map((member) => jsonEncoder(member.type));
  const keys = childFields(type).map(({ name }) => JSON.stringify(name));
  const pair = (entry: StoredValue): string => `[${members.map((print, k) => print((entry as StoredValue[])[k]))}]`;
  return (value) => {
    if (value === null) return 'null';
    const items = value as StoredValue[];
    if (type.kind === 'struct') return `{${members.map((print, k) => `${keys[k]}:${print(items[k])}`)}}`;
    if (members.length > 0) return `[${items.map(type.kind === 'map' ? pair : members[0])}]`;
    const text = textOfScalar(value as Scalar, type);
    return typeof value === 'boolean' || (type.kind !== 'date' && Number.isFinite(value)) ? text : JSON.stringify(text);
  };
}

function reviverOf(type: DataType): Reviver {
  const fields = childFields(type);
  const members = fields.map((member) => reviverOf(member.type));
  const parse = textParser(type);
  const items = (json: unknown): unknown[] => (Array.isArray(json) ? json : misfit());
  const pair: Reviver = (entry) => [members[0](items(entry)[0]) ?? misfit(), members[1](items(entry)[1])];
  return (json) => {
    if (json === null || json === undefined) return null;
    if (type.kind === 'array' || type.kind === 'map') return items(json).map(type.kind === 'map' ? pair : members[0]);
    if (type.kind === 'struct') {
      const object = new Map(typeof json === 'object' && !Array.isArray(json) ? Object.entries(json) : misfit());
      return members.map((revive, k) => revive(object.get(fields[k].name)));
    }
    const mayBeRounded = Number.isInteger(json) && !Number.isSafeInteger(json) && !type.kind.startsWith('float');
    return typeof json === 'object' || mayBeRounded
      ? misfit()
      : (parse(Object.is(json, -0) ? '-0' : String(json)) ?? misfit());
  };
}

export function jsonDecoder(type: DataType): (text: string) => StoredValue | undefined {
  const revive = reviverOf(type);
  return (text) => {
    try {
      return revive(JSON.parse(text));
    } catch {
      return undefined;
    }
  };
}
