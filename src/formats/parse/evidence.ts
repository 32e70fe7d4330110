// What the texts of a column say about its type, such that the type concluded from it loses nothing of any of them.
import {
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  INT,
  MAX_DECIMAL_PRECISION,
  STRING,
} from '../../schema/types.js';
import type { ParseSettings } from './options.js';

/** The kinds of text, as bits. Those up to `text` mirror kernels/parse/classify.ts. */
export const Seen = {
  int: 1,
  bigint: 2,
  hugeInteger: 4,
  fraction: 8,
  /** `NaN`, `Inf` or `Infinity`. */
  nonFinite: 16,
  /** The same words in another letter case, which count as numbers only among numbers. */
  looseNonFinite: 32,
  /** A number whose digits a DOUBLE would not give back. */
  beyondDouble: 64,
  boolean: 128,
  date: 256,
  localTimestamp: 512,
  zonedTimestamp: 1024,
  nanos: 2048,
  /** A date outside the years that 64 bits of nanoseconds cover. */
  beyondNanos: 4096,
  text: 8192,
  /** A date or timestamp that the pattern of TIMESTAMP_NTZ, or of TIMESTAMP, would not read. */
  notLocal: 16_384,
  notZoned: 32_768,
} as const;

export const NUMBERS = Seen.boolean - 1;
export const MOMENTS = (Seen.text - Seen.date) | Seen.notLocal | Seen.notZoned;

export interface TypeEvidence {
  /** The bits of `Seen`. None, when every value was null. */
  seen: number;
  /** The most digits that a number had before its point, and after it. */
  integerDigits: number;
  scale: number;
}

export const NO_EVIDENCE: TypeEvidence = { seen: 0, integerDigits: 0, scale: 0 };
export const TEXT_EVIDENCE: TypeEvidence = { seen: Seen.text, integerDigits: 0, scale: 0 };

export function mergeEvidence(a: TypeEvidence, b: TypeEvidence): TypeEvidence {
  const seen = a.seen | b.seen;
  if ((seen & ~NUMBERS) !== 0 && (seen & ~MOMENTS) !== 0 && seen !== Seen.boolean) return TEXT_EVIDENCE;
  return { seen, integerDigits: Math.max(a.integerDigits, b.integerDigits), scale: Math.max(a.scale, b.scale) };
}

interface ConcludeSettings extends ParseSettings {
  /** Whether fractions are DECIMAL where one holds them. */
  prefersDecimal?: boolean;
}

function concludeNumber({ seen, integerDigits, scale }: TypeEvidence, prefersDecimal: boolean): DataType {
  if (seen === Seen.looseNonFinite) return STRING;
  const hasWords = (seen & (Seen.nonFinite | Seen.looseNonFinite)) !== 0;
  const isWhole = !hasWords && (seen & Seen.fraction) === 0;
  if (isWhole && (seen & Seen.hugeInteger) === 0) return seen & Seen.bigint ? BIGINT : INT;
  const precision = Math.max(1, integerDigits + scale);
  const decimal = !hasWords && precision <= MAX_DECIMAL_PRECISION ? decimalOf(precision, scale) : undefined;
  if (seen & Seen.beyondDouble) return decimal ?? STRING;
  return isWhole || prefersDecimal ? (decimal ?? DOUBLE) : DOUBLE;
}

function concludeMoment(seen: number, hasZone: boolean): DataType {
  if ((seen & (Seen.localTimestamp | Seen.zonedTimestamp)) === 0) return DATE;
  if (seen & Seen.nanos && seen & Seen.beyondNanos) return STRING;
  const utc = (seen & (Seen.zonedTimestamp | Seen.notLocal)) !== 0 || (hasZone && (seen & Seen.notZoned) === 0);
  if (utc && seen & Seen.notZoned) return STRING;
  return { kind: 'timestamp', unit: seen & Seen.nanos ? 'ns' : 'us', utc };
}

/** The narrowest type that holds every value. A column of nulls is a STRING. */
export function concludeType(evidence: TypeEvidence, settings: ConcludeSettings): DataType {
  const { seen } = evidence;
  if (seen === Seen.boolean) return BOOLEAN;
  if (seen & NUMBERS) return concludeNumber(evidence, settings.prefersDecimal === true);
  return seen & MOMENTS ? concludeMoment(seen, settings.timeZone !== undefined) : STRING;
}
