import type { Column, Widening } from '../columns/batch.js';
import { bitmapBytes, copyBits } from '../columns/bitmap.js';
import { type ErrorCode, RowraceError } from '../errors.js';
import { didYouMean } from '../options/suggest.js';
import {
  arrayOf,
  childFields,
  type DataType,
  type Field,
  field,
  isNested,
  mapOf,
  NULL,
  structOf,
} from '../schema/types.js';
import { firstTypes, kindOfValue, MAX_NESTING, widerTypes } from './inference.js';
import { misfitReason } from './misfit.js';
import type { Row } from './row.js';
import { type Contents, type Store, scalarStore, type Tally } from './stores.js';
import { cellReader } from './to-rows.js';

const MAX_INFERRED_MEMBERS = 100_000;

/** What the builders of one stream of rows share. */
export interface Progress extends Tally {
  /** Whether the types come from a schema, and so never change. */
  readonly declared: boolean;
  /** The row being added, from 1. */
  row: number;
  /** The first value of this batch that changed a type. */
  widening?: Widening;
}

/** A position in the schema. */
interface Site {
  progress: Progress;
  /** Dotted; empty for the row itself. */
  name: string;
  depth: number;
}

function failure(code: ErrorCode, reason: string, { progress, name }: Site): RowraceError {
  return new RowraceError(code, reason, { row: progress.row, column: name });
}

function noteChange({ progress, name }: Site): void {
  progress.widening ??= { column: name, row: progress.row };
}

function validityOf(length: number, nulls: number[]): Uint8Array {
  const validity = new Uint8Array(bitmapBytes(length));
  copyBits(null, 0, validity, 0, length);
  for (const index of nulls) validity[index >>> 3] ^= 1 << (index & 7);
  return validity;
}

/** Gathers a column from JavaScript values. Unless its type is declared, it takes a wider one when a value needs it. */
class ColumnBuilder {
  readonly #site: Site;
  /** The declared type, or the one to keep if the values allow. */
  readonly #given: DataType | undefined;
  readonly #nullable: boolean;
  /** Undefined until a value has settled the type. */
  #store: Store | undefined;
  #wasTaken = false;
  #nulls: number[] = [];
  length = 0;

  constructor(site: Site, given: Field | undefined, nullable = !site.progress.declared || given?.nullable === true) {
    if (site.depth > MAX_NESTING && !given) {
      const reason = `values nest more than ${MAX_NESTING} deep; remove any cycle, or give a schema`;
      throw failure('LIMIT_EXCEEDED', reason, site);
    }
    this.#site = site;
    this.#given = given?.type;
    this.#nullable = nullable;
    if (given && site.progress.declared) this.#store = storeOf(given.type, site, true);
  }

  add(value: unknown): void {
    if (value === null || value === undefined) {
      if (!this.#nullable)
        throw failure('BAD_VALUE', 'a value is missing where null is not allowed; give one', this.#site);
      this.skip();
      return;
    }
    if (!this.#store?.add(value)) this.#retype(value);
    this.length++;
  }

  skip(): void {
    this.#store?.skip();
    this.#nulls.push(this.length++);
    this.#site.progress.bytes++;
  }

  #retype(value: unknown): void {
    const site = this.#site;
    if (site.progress.declared) throw failure('BAD_VALUE', misfitReason(value, this.#given), site);
    const old = this.#store && this.#column(this.#store);
    const earlier = old ? cellReader(old, site.name) : () => null;
    for (const type of old ? widerTypes(old.type, value, this.#given) : firstTypes(value, this.#given)) {
      const store = storeOf(type, site, this.#wasTaken);
      let fits = true;
      for (let i = 0; fits && i < this.length; i++) {
        const item = earlier(i);
        if (item === null) store.skip();
        else fits = store.add(item);
      }
      if (!fits || !store.add(value)) continue;
      if (old || type !== this.#given) noteChange(site);
      this.#store = store;
      return;
    }
    throw failure('BAD_VALUE', misfitReason(value), site);
  }

  #column(store: Store): Column {
    const { length } = this;
    const nulls = this.#nulls;
    const contents = store.take();
    const validity = nulls.length > 0 && contents.type.kind !== 'null' ? validityOf(length, nulls) : null;
    return { ...contents, length, nullCount: nulls.length, validity };
  }

  take(): Column {
    let store = this.#store;
    if (!store) {
      store = storeOf(this.#given ?? NULL, this.#site, true);
      for (let i = 0; i < this.length; i++) store.skip();
    }
    const column = this.#column(store);
    this.#wasTaken = true;
    this.#nulls = [];
    this.length = 0;
    return column;
  }
}

/** A struct has all the members of `type` when `whole`, and otherwise those that its values turn out to have. */
function storeOf(type: DataType, site: Site, whole: boolean): Store {
  if (!isNested(type)) return scalarStore(type, site.progress.declared, site.progress);
  return type.kind === 'struct' ? new StructStore(type.fields, site, whole) : new ListStore(type, site);
}

/** Arrays and maps. */
class ListStore implements Store {
  readonly #type: DataType;
  readonly #progress: Progress;
  readonly #children: ColumnBuilder[];
  #offsets = [0];

  constructor(type: DataType, site: Site) {
    this.#type = type;
    this.#progress = site.progress;
    this.#children = childFields(type).map((child, position) => {
      const given = child.type.kind === 'null' && !site.progress.declared ? undefined : child;
      const isKey = type.kind === 'map' && position === 0;
      return new ColumnBuilder({ ...site, depth: site.depth + 1 }, given, isKey ? false : undefined);
    });
  }

  add(value: unknown): boolean {
    const kind = kindOfValue(value);
    const [first, second] = this.#children;
    if (kind === 'array' && !second) {
      for (const element of value as unknown[]) first.add(element);
    } else if (second && (kind === 'map' || (kind === 'object' && this.#progress.declared))) {
      for (const [key, member] of kind === 'map' ? (value as Map<unknown, unknown>) : Object.entries(value as Row)) {
        first.add(key);
        second.add(member);
      }
    } else {
      return false;
    }
    this.skip();
    return true;
  }

  skip(): void {
    this.#offsets.push(this.#children[0].length);
    this.#progress.bytes += 4;
  }

  take(): Contents {
    const children = this.#children.map((child) => child.take());
    const [first, second] = children.map((child) => child.type);
    const inferred = second ? mapOf(first, second) : arrayOf(first);
    const offsets = new Int32Array(this.#offsets);
    this.#offsets = [0];
    return { type: this.#progress.declared ? this.#type : inferred, values: new Uint8Array(0), offsets, children };
  }
}

/** Structs, and the rows themselves. */
export class StructStore implements Store {
  readonly #site: Site;
  readonly #given: Field[];
  readonly #givenByName: Map<string, Field>;
  readonly #names: string[] = [];
  readonly #members: ColumnBuilder[] = [];
  readonly #membersByName = new Map<string, ColumnBuilder>();
  length = 0;

  constructor(given: Field[], site: Site, whole: boolean) {
    this.#site = site;
    this.#given = given;
    this.#givenByName = new Map(given.map((member) => [member.name, member]));
    if (whole) for (const { name } of given) this.include(name);
  }

  /** Makes `name` a member, whether or not a value turns out to have it. */
  include(name: string): void {
    this.#addMember(name, this.#givenByName.get(name));
  }

  add(value: unknown): boolean {
    if (kindOfValue(value) !== 'object') return false;
    const object = value as Row;
    const names = this.#names;
    const members = this.#members;
    let position = 0;
    let filled = 0;
    for (const key in object) {
      const member = key === names[position] ? members[position] : this.#member(key, object[key]);
      position++;
      if (member === undefined) continue;
      member.add(object[key]);
      filled++;
    }
    this.length++;
    for (let k = 0; filled < members.length && k < members.length; k++) {
      if (members[k].length === this.length) continue;
      // A class may give a declared column through a getter.
      members[k].add(this.#site.progress.declared && !(names[k] in Object.prototype) ? object[names[k]] : null);
    }
    return true;
  }

  #member(key: string, value: unknown): ColumnBuilder | undefined {
    const known = this.#membersByName.get(key);
    if (known) return known;
    const site = this.#siteOf(key);
    if (site.progress.declared) {
      if (value === undefined) return undefined;
      const advice = didYouMean(key, this.#names) || '; add it to the schema, or leave it out of the row';
      throw failure('BAD_VALUE', `the schema has no such column${advice}`, site);
    }
    if (this.#members.length === MAX_INFERRED_MEMBERS) {
      const reason = `objects have more than ${MAX_INFERRED_MEMBERS} different keys; use a Map, or give a schema`;
      throw failure('LIMIT_EXCEEDED', reason, site);
    }
    noteChange(site);
    return this.#addMember(key, this.#givenByName.get(key));
  }

  #siteOf(key: string): Site {
    const { progress, name, depth } = this.#site;
    return { progress, name: depth === 0 ? key : `${name}.${key}`, depth: depth + 1 };
  }

  #addMember(name: string, given: Field | undefined): ColumnBuilder {
    const member = new ColumnBuilder(this.#siteOf(name), given);
    while (member.length < this.length) member.skip();
    this.#names.push(name);
    this.#members.push(member);
    this.#membersByName.set(name, member);
    return member;
  }

  skip(): void {
    for (const member of this.#members) member.skip();
    this.length++;
  }

  take(): Contents {
    const children = this.#members.map((member) => member.take());
    const fields = this.#site.progress.declared
      ? this.#given
      : children.map(({ type }, k) => field(this.#names[k], type));
    this.length = 0;
    return { type: structOf(fields), values: new Uint8Array(0), offsets: null, children };
  }
}
