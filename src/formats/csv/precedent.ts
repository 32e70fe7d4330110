// Reading its start is half the work on a small file. A file that begins as an earlier one did is spared it.
import { bufferOf } from '../../columns/buffers.js';
import type { Field } from '../../schema/types.js';
import type { Block, TextStart } from '../format.js';
import { spanText } from '../parse/spans.js';
import { isTyped, kindOf } from './detect/cells.js';
import type { Splitter } from './splitter.js';
import { after, type Layout, startOf } from './start.js';
import type { Table } from './table.js';

const LF = 0x0a;

/** What detection looks for under a header, in short. Undefined when the first record is irregular or missing. */
function firstRecordOf(splitter: Splitter, body: Block, { dialect, names }: Layout): string | undefined {
  const describe = (table: Table): string | undefined => {
    if (table.state.rows === 0 || table.state.faults > 0) return undefined;
    const cells = names.map((_, column) => spanText(table.column(column), 0));
    if (cells.some((cell) => cell?.startsWith(' ') || cell?.endsWith(' '))) return 'padded';
    return cells.some((cell) => isTyped(kindOf(cell))) ? 'values' : 'words';
  };
  return splitter.split(body, dialect, names.length, describe, 1);
}

/** The start of a file whose header left no doubt. */
export class Precedent {
  readonly #splitter: Splitter;
  readonly #header: Buffer;
  readonly #start: TextStart<Layout>;
  readonly #schema: Field[] | undefined;
  readonly #firstRecord: string | undefined;

  private constructor(splitter: Splitter, head: Block, start: TextStart<Layout>, schema: Field[] | undefined) {
    this.#splitter = splitter;
    this.#header = Buffer.from(head.bytes.subarray(0, start.consumed));
    this.#start = start;
    this.#schema = schema;
    this.#firstRecord = this.#describe(head);
  }

  static of(splitter: Splitter, head: Block, start: TextStart<Layout>, schema?: Field[]): Precedent | undefined {
    const isPlain = start.layout.hasHeader && head.bytes[start.consumed - 1] === LF && !start.warnings?.length;
    if (!isPlain || start.detected?.escape || start.layout.names.length < 2) return undefined;
    const precedent = new Precedent(splitter, head, start, schema);
    return precedent.#firstRecord === 'values' || precedent.#firstRecord === 'words' ? precedent : undefined;
  }

  /** The same start, if `head` has the same header above the same kind of record. */
  startFor(head: Block, schema: Field[] | undefined): TextStart<Layout> | undefined {
    const hasHeader = schema === this.#schema && this.#header.equals(head.bytes.subarray(0, this.#header.length));
    return hasHeader && this.#describe(head) === this.#firstRecord ? this.#start : undefined;
  }

  /** How quotes are escaped is chosen for each file that has a backslash before one. */
  #describe(head: Block): string | undefined {
    const { layout, consumed } = this.#start;
    const body = startOf(after(head, consumed));
    if (bufferOf(body.bytes).includes(`\\${layout.dialect.quote}`)) return undefined;
    return firstRecordOf(this.#splitter, body, layout);
  }
}
