// Gathers the items of rows into columns. Texts are converted a column at a time, when the batch is finished.
import type { Column } from '../../columns/batch.js';
import { packBits } from '../../columns/bitmap.js';
import { fieldFinder } from '../../columns/conform.js';
import { columnOf, isNull } from '../../columns/scalar.js';
import { RowraceError } from '../../errors.js';
import { BINARY, type DataType, type Field, STRING } from '../../schema/types.js';
import { describeMisfit } from '../bad-records.js';
import { parseStrings } from '../parse/strings.js';
import type { XmlReadOptions } from './options.js';
import { type Item, membersOf, trimSpace } from './parser.js';

const BASE64 = /^[A-Za-z\d+/\s]*={0,2}$/;
const BOOLEAN_DIGITS = new Map(Object.entries({ 0: 'false', 1: 'true' }));

/** What the builders of one batch share. */
export interface Progress {
  options: XmlReadOptions;
  /** The row that is being added. */
  row: number;
  /** The values so far, nulls included. Sparse rows make far more of them than they have bytes. */
  cells: number;
  misfit(row: number, column: string, reason: string, isLacking?: boolean): void;
}

abstract class Builder {
  protected readonly field: Field;
  protected readonly path: string;
  protected readonly progress: Progress;
  /** The row of each value, or -1 under a null struct. */
  protected readonly rows: number[] = [];

  constructor(field: Field, path: string, progress: Progress) {
    this.field = field;
    this.path = path;
    this.progress = progress;
  }

  /** Adds one value, made of all the `items` that have its name in one parent. */
  add(items: Item[] | undefined, hasParent = true): void {
    const { progress } = this;
    if (++progress.cells > progress.options.maxRecordBytes / 8 + (1 << 20)) {
      throw new RowraceError('LIMIT_EXCEEDED', 'a row would fill too many columns; raise option maxRecordBytes');
    }
    this.rows.push(hasParent ? progress.row : -1);
    if (items && items.length > 1 && this.field.type.kind !== 'array') {
      progress.misfit(progress.row, this.path, `it comes ${items.length} times; make it an ARRAY in .schema()`);
    }
    this.store(items);
  }

  finish(): Column {
    const column = this.column();
    for (let index = 0; !this.field.nullable && index < column.length; index++) {
      const row = this.rows[index];
      if (row >= 0 && isNull(column, index)) this.progress.misfit(row, this.path, 'the value is missing', true);
    }
    return column;
  }

  protected abstract store(items: Item[] | undefined): void;
  protected abstract column(): Column;
}

class ScalarBuilder extends Builder {
  readonly #texts: (string | null)[] = [];

  protected store(items: Item[] | undefined): void {
    const text = items ? items[items.length - 1].text : null;
    const { kind } = this.field.type;
    if (text === null || kind === 'string' || kind === 'binary') this.#texts.push(text);
    else if (trimSpace(text) === '') this.#texts.push(null);
    else this.#texts.push(kind === 'boolean' ? (BOOLEAN_DIGITS.get(text) ?? text) : text);
  }

  protected column(): Column {
    const { type } = this.field;
    if (type.kind === 'string') return columnOf(STRING, this.#texts);
    const isBinary = type.kind === 'binary' || type.kind === 'fixedBinary';
    const texts = isBinary ? this.#decodeBase64() : columnOf(STRING, this.#texts);
    const { column, failed } = parseStrings(texts, type, this.progress.options);
    for (const index of failed) this.#fail(index);
    return column;
  }

  #decodeBase64(): Column {
    const bytes = this.#texts.map((text, index) => {
      if (text !== null && BASE64.test(text)) return Buffer.from(text, 'base64');
      if (text !== null) this.#fail(index);
      return null;
    });
    return columnOf(BINARY, bytes);
  }

  #fail(index: number): void {
    const reason = describeMisfit(this.#texts[index] as string, this.field.type, this.progress.options);
    this.progress.misfit(this.rows[index], this.path, reason);
  }
}

function nestedColumn(type: DataType, present: boolean[], offsets: number[] | null, children: Builder[]): Column {
  const nullCount = present.reduce((count, isPresent) => count + Number(!isPresent), 0);
  return {
    type,
    length: present.length,
    nullCount,
    validity: nullCount > 0 ? packBits(present.length, (index) => present[index]) : null,
    values: new Uint8Array(0),
    offsets: offsets && Int32Array.from(offsets),
    children: children.map((child) => child.finish()),
  };
}

/** The item that a struct or map is made of. One that holds only `nullValue` is null. */
function containerOf(items: Item[] | undefined): Item | undefined {
  const item = items?.[items.length - 1];
  return item && (item.text !== null || item.members.length > 0) ? item : undefined;
}

/** Hands each member of an element to the builder of its field. A field with no builder is skipped. */
export class Members {
  readonly builders: (Builder | undefined)[];
  readonly #find: (name: string) => number;
  readonly #wildcard: number;
  readonly #valueTag: string;

  constructor(fields: Field[], prefix: string, progress: Progress, isWanted = (_position: number) => true) {
    this.builders = fields.map((field, position) =>
      isWanted(position) ? builderOf(field, prefix + field.name, progress) : undefined,
    );
    this.#find = fieldFinder(fields);
    this.#wildcard = fields.findIndex(({ name }) => name === progress.options.wildcardColName);
    this.#valueTag = progress.options.valueTag;
  }

  add(item: Item | undefined, hasParent: boolean): void {
    const groups: Item[][] = new Array(this.builders.length);
    for (const member of item ? membersOf(item, this.#valueTag) : []) {
      let position = this.#find(member.name);
      if (position < 0 && member.kind === 'element') position = this.#wildcard;
      if (position < 0) continue;
      if (groups[position]) groups[position].push(member);
      else groups[position] = [member];
    }
    for (let position = 0; position < groups.length; position++)
      this.builders[position]?.add(groups[position], hasParent);
  }
}

class StructBuilder extends Builder {
  readonly #present: boolean[] = [];
  readonly #members = new Members((this.field.type as { fields: Field[] }).fields, `${this.path}.`, this.progress);

  protected store(items: Item[] | undefined): void {
    const item = containerOf(items);
    this.#present.push(item !== undefined);
    this.#members.add(item, item !== undefined);
  }

  protected column(): Column {
    return nestedColumn(this.field.type, this.#present, null, this.#members.builders as Builder[]);
  }
}

class ArrayBuilder extends Builder {
  readonly #present: boolean[] = [];
  readonly #offsets = [0];
  readonly #element = (this.field.type as { element: Field }).element;
  readonly #elements = builderOf(this.#element, this.path, this.progress);

  protected store(items: Item[] | undefined): void {
    // An array inside an array is the children of one element, whatever their names.
    const isNested = this.#element.type.kind === 'array';
    for (const item of items ?? []) {
      this.#elements.add(isNested ? containerOf([item]) && membersOf(item, this.progress.options.valueTag) : [item]);
    }
    this.#present.push(items !== undefined);
    this.#offsets.push(this.#offsets[this.#offsets.length - 1] + (items?.length ?? 0));
  }

  protected column(): Column {
    return nestedColumn(this.field.type, this.#present, this.#offsets, [this.#elements]);
  }
}

class MapBuilder extends Builder {
  readonly #present: boolean[] = [];
  readonly #offsets = [0];
  readonly #keys = builderOf((this.field.type as { key: Field }).key, this.path, this.progress);
  readonly #values = builderOf((this.field.type as { value: Field }).value, this.path, this.progress);

  protected store(items: Item[] | undefined): void {
    const item = containerOf(items);
    const entries = new Map<string, Item[]>();
    for (const member of item ? membersOf(item, this.progress.options.valueTag) : []) {
      if (!entries.get(member.name)?.push(member)) entries.set(member.name, [member]);
    }
    for (const [name, values] of entries) {
      this.#keys.add([{ ...values[0], text: name }]);
      this.#values.add(values);
    }
    this.#present.push(item !== undefined);
    this.#offsets.push(this.#offsets[this.#offsets.length - 1] + entries.size);
  }

  protected column(): Column {
    return nestedColumn(this.field.type, this.#present, this.#offsets, [this.#keys, this.#values]);
  }
}

function builderOf(field: Field, path: string, progress: Progress): Builder {
  const { kind } = field.type;
  if (kind === 'struct') return new StructBuilder(field, path, progress);
  if (kind === 'array') return new ArrayBuilder(field, path, progress);
  return kind === 'map' ? new MapBuilder(field, path, progress) : new ScalarBuilder(field, path, progress);
}
