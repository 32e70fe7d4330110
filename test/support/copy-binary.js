// A plain encoder of what PostgreSQL sends during a binary COPY, written from its manual, and the way to decode it.
import { CopyDecoder } from '#dist/databases/jdbc/postgres/copy-decoder.js';

const EPOCH_DAYS = 10_957;

function bigEndian(width, ...values) {
  const hex = (value) =>
    BigInt.asUintN(8 * width, BigInt(value))
      .toString(16)
      .padStart(2 * width, '0');
  return Buffer.from(values.map(hex).join(''), 'hex');
}

function numeric(unscaled, scale) {
  const groups = Math.ceil(scale / 4);
  const digits = [];
  let rest = (unscaled < 0n ? -unscaled : unscaled) * 10n ** BigInt(4 * groups - scale);
  for (; rest > 0n; rest /= 10_000n) digits.unshift(rest % 10_000n);
  const weight = digits.length - groups - 1;
  while (digits.at(-1) === 0n) digits.pop();
  return bigEndian(2, digits.length, digits.length > 0 ? weight : 0, unscaled < 0n ? 0x4000 : 0, scale, ...digits);
}

function bytesOf(value, type) {
  switch (type.kind) {
    case 'boolean':
      return bigEndian(1, value);
    case 'int16':
    case 'int32':
    case 'int64':
      return bigEndian(type.kind.slice(3) / 8, value);
    case 'float64':
      return Buffer.from(Float64Array.of(value).buffer).reverse();
    case 'decimal':
      return numeric(value, type.scale);
    case 'date':
      return bigEndian(4, value - EPOCH_DAYS);
    case 'timestamp':
      return bigEndian(8, value - BigInt(EPOCH_DAYS) * 86_400_000_000n);
    case 'array': {
      const header = value.length > 0 ? bigEndian(4, 1, 1, 0, value.length, 1) : bigEndian(4, 0, 0, 0);
      return Buffer.concat([header, ...value.map((element) => cell(element, type.element.type))]);
    }
    default:
      return Buffer.from(value);
  }
}

function cell(value, type) {
  const bytes = value === null ? undefined : bytesOf(value, type);
  return bytes ? Buffer.concat([bigEndian(4, bytes.length), bytes]) : bigEndian(4, -1);
}

function message(type, ...parts) {
  const body = Buffer.concat(parts);
  return Buffer.concat([Buffer.from(type), bigEndian(4, body.length + 4), body]);
}

/** `rows` are arrays of stored values. */
export function encodeCopy(fields, rows) {
  const bodies = rows.map((row) => [bigEndian(2, row.length), ...row.map((value, i) => cell(value, fields[i].type))]);
  bodies.push([bigEndian(2, -1)]);
  bodies[0].unshift(Buffer.from('PGCOPY\n\xff\r\n\0', 'latin1'), bigEndian(4, 0, 0));
  return Buffer.concat([
    message('H', Buffer.of(1, 0, 0)),
    ...bodies.map((body) => message('d', ...body)),
    message('c'),
  ]);
}

export function decodeCopy(fields, chunks, maxRows) {
  const batches = [];
  const decoder = new CopyDecoder(fields, maxRows, {
    onBatch: (batch) => batches.push(batch),
    onMessage() {},
    onMisfit(error) {
      throw error;
    },
  });
  try {
    for (const chunk of chunks) decoder.push(chunk);
  } finally {
    decoder.release();
  }
  return batches;
}
