// The filters that CQL can apply by a table's primary key. They are all checked again after the read.

import { isAscii } from 'node:buffer';
import type { Scalar } from '../../columns/scalar.js';
import type { Predicate } from '../../filter/predicate.js';
import { doubleQuoted } from '../../schema/quoting.js';
import { sameType } from '../../schema/types.js';
import { tryEncoding } from '../common/tuples.js';
import type { Binding, Table } from './table.js';

/** With more partitions than this, a scan is kinder to the coordinator than a list of keys. */
const MAX_KEY_COMBINATIONS = 2048;
const MAX_KEY_BYTES = 65_535;

/** For each CQL type, the kinds of column whose values are equal and ordered just as the server's are. */
const ORDERED_AS: Record<string, RegExp> = {
  boolean: /^boolean$/,
  tinyint: /^int8$/,
  smallint: /^int16$/,
  int: /^int32$/,
  bigint: /^int64$/,
  varint: /int|^decimal$/,
  text: /^string$/,
  blob: /^binary$/,
  date: /^date$/,
  time: /^time$/,
  timestamp: /^timestamp$/,
};
const EQUAL_AS: Record<string, RegExp> = {
  ...ORDERED_AS,
  uuid: /^(uuid|string)$/,
  timeuuid: /^uuid$/,
  ascii: /^string$/,
};

interface Restriction {
  filter: Predicate;
  cql: string;
  values: Buffer[];
}

type Role = 'equal' | 'in' | 'above' | 'below';

const ROLES: Record<string, Role> = { '=': 'equal', '>': 'above', '>=': 'above', '<': 'below', '<=': 'below' };

function restrictionOf(filter: Predicate, role: Role, fieldName: string, binding: Binding): Restriction | undefined {
  if (filter.op !== 'compare' && filter.op !== 'in') return undefined;
  const { path, type } = filter.column;
  const { name, cql, codec } = binding;
  const isComparable = (role === 'equal' || role === 'in' ? EQUAL_AS : ORDERED_AS)[cql.name]?.test(type.kind);
  if (path.length > 1 || path[0] !== fieldName || !isComparable || !sameType(type, codec.type)) return undefined;
  if ((filter.op === 'in' ? 'in' : ROLES[filter.comparison]) !== role) return undefined;
  const scalars: Scalar[] = filter.op === 'in' ? filter.values : [filter.value];
  const values = scalars.map((value) => tryEncoding((each) => codec.encode(each as never), value));
  // The server refuses a key that it could not have stored.
  const isStorable = (bytes?: Buffer): boolean =>
    bytes !== undefined &&
    bytes.length > 0 &&
    bytes.length <= MAX_KEY_BYTES &&
    (cql.name !== 'ascii' || isAscii(bytes)) &&
    (cql.name !== 'timeuuid' || bytes[6] >> 4 === 1);
  if (values.length > MAX_KEY_COMBINATIONS || !values.every(isStorable)) return undefined;
  const test = filter.op === 'in' ? `IN (${values.map(() => '?').join(', ')})` : `${filter.comparison} ?`;
  return { filter, cql: `${doubleQuoted(name)} ${test}`, values: values as Buffer[] };
}

/** `bindings` are by the names of the relation's fields. `partition` is empty unless it settles the whole key. */
export function planRestrictions(
  table: Table,
  bindings: Map<string, Binding>,
  filters: Predicate[],
): { partition: Restriction[]; clustering: Restriction[] } {
  const find = (column: string, role: Role): Restriction | undefined => {
    const bound = [...bindings].find(([, { name }]) => name === column);
    return bound && filters.map((filter) => restrictionOf(filter, role, ...bound)).find(Boolean);
  };

  const keys = table.partitionKey.flatMap((column) => find(column, 'equal') ?? find(column, 'in') ?? []);
  const combinations = keys.reduce((count, { values }) => count * values.length, 1);
  const isSettled = keys.length === table.partitionKey.length && combinations <= MAX_KEY_COMBINATIONS;

  const clustering: Restriction[] = [];
  for (const column of table.clusteringKey) {
    const equal = find(column, 'equal');
    clustering.push(...(equal ? [equal] : [find(column, 'above') ?? [], find(column, 'below') ?? []].flat()));
    if (!equal) break;
  }
  return { partition: isSettled ? keys : [], clustering };
}
