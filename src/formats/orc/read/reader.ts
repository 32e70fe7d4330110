import type { Batch } from '../../../columns/batch.js';
import { Kernel } from '../../../wasm/kernel.js';
import { BatchMemory } from '../../columnar/batch-memory.js';
import { overLimit } from '../../columnar/errors.js';
import type { ByteRanges, Footer, FooterReader } from '../../format.js';
import type { OrcReadOptions } from '../format.js';
import type { OrcExports } from '../kernel.js';
import { ColumnReader } from './column.js';
import { allSlots, type StripeContext } from './decoder.js';
import { planStripes, type StripePart } from './plan.js';
import { fieldsOf, type OrcColumn, readSchema, withMembers } from './schema.js';
import { StreamSource } from './streams.js';
import { Stripe } from './stripe.js';
import { readTail, type Tail } from './tail.js';

/** Old Hive kept the real names in its catalog. */
const HIVE_NAME = /^_col\d+$/;
const FIRST_GUESS_ROWS = 4096;
/** A very wide batch is let grow to this for each column, or its columns would cost more than their values. */
const MIN_COLUMN_BYTES = 512;
/** With more columns than this, a batch's buffers are small enough to be worth sharing slabs. */
const MAX_NARROW_COLUMNS = 256;
/** Offsets have 32 bits. */
const MAX_BATCH_BYTES = 2 ** 31 - 1;

/** The most of `rows` that take about `target` bytes, and what they take. One row may take up to `maxRowBytes`. */
function fitRows(
  root: ColumnReader,
  rows: number,
  target: number,
  maxRowBytes: number,
): { rows: number; bytes: number } {
  for (let fitting = rows; fitting > 1; fitting >>= 1) {
    const bytes = root.measure(fitting, fitting, 1.5 * target);
    if (bytes <= 1.5 * target) return { rows: fitting, bytes };
  }
  const bytes = root.measure(1, 1, maxRowBytes);
  if (bytes > Math.min(maxRowBytes, MAX_BATCH_BYTES))
    throw overLimit(`one row holds at least ${bytes} bytes`, 'maxRowBytes', maxRowBytes);
  return { rows: 1, bytes };
}

async function* readStripe(
  file: ByteRanges,
  part: StripePart,
  batchBytes: number,
  options: OrcReadOptions,
): AsyncGenerator<Batch> {
  const fields = fieldsOf(part.root.children);
  if (fields.length === 0) {
    for (const { rows } of part.spans) yield { fields, columns: [], rows };
    return;
  }
  const stripe = new Stripe(await StreamSource.open(file, part.chunks, options.maxFooterBytes), part.stripe);
  const target = Math.min(options.maxRowBytes / 2, Math.max(batchBytes, MIN_COLUMN_BYTES * fields.length));
  const kernel = Kernel.acquire<OrcExports>('orc');
  try {
    const { hybridCalendar } = part;
    const context: StripeContext = { stripe, kernel, options, hybridCalendar, dictionaryBytes: 0 };
    const root = new ColumnReader(context, part.root);
    let guess = FIRST_GUESS_ROWS;
    for (const span of part.spans) {
      if (span.group > 0) root.seek(span.group);
      for (let left = span.rows; left > 0; ) {
        const { rows, bytes } = fitRows(root, Math.min(left, guess), target, options.maxRowBytes);
        if (fields.length > MAX_NARROW_COLUMNS) context.memory = new BatchMemory(kernel);
        yield { fields, columns: root.read(allSlots(rows)).children, rows };
        left -= rows;
        guess = Math.ceil((rows * target) / bytes);
      }
    }
  } finally {
    kernel.release();
  }
}

function footerOf(tail: Tail, root: OrcColumn, options: OrcReadOptions): Footer<StripePart> {
  const footer: Footer<StripePart> = {
    fields: fieldsOf(root.children),
    rows: tail.rows,
    plan: (request) => planStripes(tail, root, request, options),
  };
  if (!root.children.every(({ name }) => HIVE_NAME.test(name))) return footer;
  const withNames = (names: string[]): Footer<StripePart> => {
    if (names.some((name) => HIVE_NAME.test(name))) return footer;
    const members = root.children.map((column, i) => ({ ...column, name: names[i] ?? column.name }));
    return footerOf(tail, withMembers(root, members), options);
  };
  return { ...footer, withNames };
}

export function createReader(options: OrcReadOptions): FooterReader<StripePart> {
  return {
    kind: 'footer',
    async open(file: ByteRanges) {
      const tail = await readTail(file, options);
      return footerOf(tail, readSchema(tail.footer, options), options);
    },
    read: (file, part, batchBytes) => readStripe(file, part, batchBytes, options),
  };
}
