// Infers a schema that holds every attribute, element and text of every row, in the order in which they first came.
import { columnOf } from '../../columns/scalar.js';
import { RowraceError } from '../../errors.js';
import { arrayOf, type DataType, type Field, field, STRING, structOf } from '../../schema/types.js';
import { withCorruptColumn } from '../bad-records.js';
import {
  concludeType,
  MOMENTS,
  mergeEvidence,
  NO_EVIDENCE,
  NUMBERS,
  Seen,
  TEXT_EVIDENCE,
  type TypeEvidence,
} from '../parse/evidence.js';
import { classifyStrings } from '../parse/strings.js';
import type { XmlReadOptions } from './options.js';
import { type Item, trimSpace, type XmlRecord } from './parser.js';

/** Elements that lie deeper are kept as their markup, since other formats and tools cannot hold them. */
const MAX_TYPE_DEPTH = 32;

/** What was met under one name at one place. */
interface Shape {
  /** Of the items that were nothing but text. Those in `pending` are not classified yet. */
  evidence: TypeEvidence;
  pending: string[];
  hasPlainText: boolean;
  /** Whether an element had attributes, or text beside its children: only a struct can hold these. */
  needsStruct: boolean;
  repeats: boolean;
  /** The number of the element that it last came in. */
  lastParent: number;
  members: Map<string, Shape>;
}

function newShape(): Shape {
  const members = new Map<string, Shape>();
  return {
    evidence: NO_EVIDENCE,
    pending: [],
    hasPlainText: false,
    needsStruct: false,
    repeats: false,
    lastParent: 0,
    members,
  };
}

export class Inference {
  readonly #options: XmlReadOptions;
  #seen = { row: newShape(), names: 0, elements: 0, hasBadRecords: false };

  constructor(options: XmlReadOptions) {
    this.#options = options;
  }

  copy(): Inference {
    const copy = new Inference(this.#options);
    copy.#seen = structuredClone(this.#seen);
    return copy;
  }

  add(records: XmlRecord[]): void {
    const touched: Shape[] = [];
    for (const { row, frame } of records) {
      if (row) this.#meet(this.#seen.row, row, 0, touched);
      else this.#seen.hasBadRecords = true;
      if (this.#seen.names > this.#options.maxColumns) throw this.#tooManyNames(frame.line);
    }
    for (const shape of touched) {
      const texts = columnOf(STRING, shape.pending.splice(0));
      shape.evidence = mergeEvidence(shape.evidence, classifyStrings(texts, this.#options));
    }
  }

  fields(): Field[] {
    return withCorruptColumn(this.#fieldsOf(this.#seen.row), this.#seen.hasBadRecords, this.#options);
  }

  #meet(shape: Shape, { text, members, hasChildren }: Item, depth: number, touched: Shape[]): void {
    if (hasChildren && depth >= MAX_TYPE_DEPTH) {
      members = members.filter(({ kind }) => kind === 'attribute');
      shape.hasPlainText = true;
      shape.evidence = TEXT_EVIDENCE;
    } else if (members.length === 0 && text) this.#meetText(shape, text, touched);
    if (members.length === 0) return;
    const parent = ++this.#seen.elements;
    for (const member of members) {
      const inner = shape.members.get(member.name) ?? this.#addMember(shape, member.name);
      inner.repeats ||= inner.lastParent === parent;
      inner.lastParent = parent;
      shape.needsStruct ||= member.kind !== 'element';
      this.#meet(inner, member, depth + 1, touched);
    }
  }

  #meetText(shape: Shape, text: string, touched: Shape[]): void {
    const trimmed = trimSpace(text);
    shape.hasPlainText ||= trimmed !== '';
    if (trimmed.length < text.length || !this.#options.inferSchema) shape.evidence = TEXT_EVIDENCE;
    if (shape.evidence.seen !== Seen.text && shape.pending.push(text) === 1) touched.push(shape);
  }

  #addMember(shape: Shape, name: string): Shape {
    const member = newShape();
    // A copy, since a slice of a text keeps all of it alive.
    shape.members.set(Buffer.from(name).toString(), member);
    this.#seen.names++;
    return member;
  }

  /** The text of the elements that had nothing else joins that of those that had more. */
  #fieldsOf({ members, hasPlainText, evidence }: Shape): Field[] {
    const all = new Map(members);
    if (hasPlainText) {
      const value = members.get(this.#options.valueTag) ?? newShape();
      all.set(this.#options.valueTag, { ...value, evidence: mergeEvidence(value.evidence, evidence) });
    }
    return [...all].map(([name, shape]) =>
      field(name, shape.repeats ? arrayOf(this.#typeOf(shape)) : this.#typeOf(shape)),
    );
  }

  #typeOf(shape: Shape): DataType {
    if (shape.members.size > 0)
      return shape.hasPlainText && !shape.needsStruct ? STRING : structOf(this.#fieldsOf(shape));
    let { seen } = shape.evidence;
    // As in Spark, a whole number is at least a BIGINT.
    if (seen & NUMBERS & ~Seen.looseNonFinite) seen |= Seen.bigint;
    if (seen & MOMENTS && !this.#options.preferDate) seen |= Seen.localTimestamp;
    return concludeType({ ...shape.evidence, seen }, this.#options);
  }

  #tooManyNames(line: number): RowraceError {
    const advice =
      'if the names are data, read their parent as a MAP with .schema(); otherwise raise option maxColumns';
    const reason = `the rows have more than ${this.#options.maxColumns} different names; ${advice}`;
    return new RowraceError('LIMIT_EXCEEDED', reason, { line });
  }
}
