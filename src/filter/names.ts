import { type ErrorCode, quote, RowraceError } from '../errors.js';
import { didYouMean, listNames } from '../options/suggest.js';
import type { Field } from '../schema/types.js';
import type { ColumnRef } from './predicate.js';

const indexes = new WeakMap<Field[], Map<string, number[]>>();

/** The positions of the fields called `name`: in that letter case if there are any, otherwise in any. */
export function positionsOf(name: string, fields: Field[]): number[] {
  let index = indexes.get(fields);
  if (!index) {
    index = new Map();
    for (const [position, field] of fields.entries()) {
      const key = field.name.toLowerCase();
      if (!index.get(key)?.push(position)) index.set(key, [position]);
    }
    indexes.set(fields, index);
  }
  const alike = index.get(name.toLowerCase()) ?? [];
  const exact = alike.filter((position) => fields[position].name === name);
  return exact.length > 0 ? exact : alike;
}

/** Follows `parts` through structs. Where that leads nowhere, they may be one name that has dots in it. */
export function findColumn(parts: string[], fields: Field[], code: ErrorCode): ColumnRef {
  const path: string[] = [];
  let scope = fields;
  let found: Field | undefined;
  for (const part of parts) {
    const matches = positionsOf(part, scope).map((position) => scope[position]);
    if (matches.length > 1) {
      const reason = `${quote(part)} could be any of ${listNames(matches.map(({ name }) => name))}`;
      throw new RowraceError(code, `${reason}; spell it exactly, or name the columns apart with .schema()`);
    }
    if (matches.length === 0) {
      const dotted = parts.join('.');
      if (positionsOf(dotted, fields).length > 0) return findColumn([dotted], fields, code);
      const missing = found ? `${quote(path.join('.'))} has no member` : 'there is no column';
      throw new RowraceError(code, `${missing} ${quote(part)}${adviceFor(part, scope)}`);
    }
    found = matches[0];
    path.push(found.name);
    scope = found.type.kind === 'struct' ? found.type.fields : [];
  }
  return { path, type: (found as Field).type };
}

function adviceFor(name: string, fields: Field[]): string {
  if (fields.length === 0) return '; only a STRUCT has members, and only an input with data or a schema has columns';
  const names = fields.map((field) => field.name);
  const headless = names[0] === '_c0' ? '; if the first line holds the names, set option header=true' : '';
  return didYouMean(name, names) || `; choose from ${listNames(names)}${headless}`;
}
