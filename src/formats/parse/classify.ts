import { DATE, type DataType } from '../../schema/types.js';
import { valueParser } from './datetimes.js';
import { MOMENTS, mergeEvidence, NO_EVIDENCE, Seen, TEXT_EVIDENCE, type TypeEvidence } from './evidence.js';
import { respellFloatWords } from './float-words.js';
import type { ParseSettings } from './options.js';
import { SPAN_BYTES, type Spans, spanText } from './spans.js';

const NANOS_DAYS = 106_749;

function classifyInKernel({ kernel, address, count }: Spans, allowed: number): TypeEvidence {
  const { top } = kernel;
  const result = kernel.alloc(12);
  kernel.exports.classifySpans(address, count, allowed, result);
  kernel.top = top;
  const { int32s } = kernel;
  const slot = result >>> 2;
  if (int32s[slot] === Seen.text) return TEXT_EVIDENCE;
  return { seen: int32s[slot], integerDigits: int32s[slot + 1], scale: int32s[slot + 2] };
}

/** Classifies ISO 8601 only as the types that will read it, which a pattern may prevent. */
function classifyWithoutPatterns(spans: Spans, settings: ParseSettings, allowed: number): TypeEvidence {
  const unless = (pattern: string | undefined, bits: number): number =>
    pattern === undefined || settings.enableDateTimeParsingFallback ? 0 : bits;
  const evidence = classifyInKernel(spans, allowed & ~unless(settings.dateFormat, Seen.date));
  if ((evidence.seen & MOMENTS) === 0) return evidence;
  const unfit = unless(settings.timestampNTZFormat, Seen.notLocal) | unless(settings.timestampFormat, Seen.notZoned);
  return { ...evidence, seen: evidence.seen | unfit };
}

/** Gives the bits of a text that one of the patterns reads, and 0 for any other. */
function patternClassifier(settings: ParseSettings): (text: string) => number {
  const timestamp = (utc: boolean, unit: 'us' | 'ns'): DataType => ({ kind: 'timestamp', unit, utc });
  const [date, local, zoned, localNanos, zonedNanos] = [
    DATE,
    ...(['us', 'ns'] as const).flatMap((unit) => [timestamp(false, unit), timestamp(true, unit)]),
  ].map((type) => valueParser(type, settings));
  const hasTimePattern = (settings.timestampFormat ?? settings.timestampNTZFormat) !== undefined;
  return (text) => {
    const days = settings.dateFormat === undefined ? undefined : date(text);
    if (days !== undefined) return Seen.date | Seen.notLocal | Seen.notZoned;
    // The parsers of types with no pattern take a bare year or month, which is not to be inferred as a time.
    if (!hasTimePattern || /^\s*[+-]?\d{4,7}(-\d\d?){0,2}\s*$/.test(text)) return 0;
    let [asLocal, asZoned] = [local(text), zoned(text)];
    let bits = 0;
    if (asLocal === undefined && asZoned === undefined) {
      [asLocal, asZoned] = [localNanos(text), zonedNanos(text)];
      if (asLocal === undefined && asZoned === undefined) return 0;
      bits = Seen.nanos;
    } else if (Math.abs(Number(asLocal ?? asZoned)) > NANOS_DAYS * 86_400e6) bits = Seen.beyondNanos;
    return (
      bits |
      (asLocal === undefined ? Seen.zonedTimestamp : Seen.localTimestamp) |
      (asZoned === undefined ? Seen.notZoned : 0)
    );
  };
}

function classifyByPatterns(spans: Spans, settings: ParseSettings, allowed: number): TypeEvidence {
  const classify = patternClassifier(settings);
  let evidence = NO_EVIDENCE;
  for (let row = 0; row < spans.count && evidence !== TEXT_EVIDENCE; row++) {
    const text = spanText(spans, row);
    if (text === null) continue;
    const seen = classify(text);
    const one = { ...spans, address: spans.address + row * SPAN_BYTES, count: 1 };
    const matches = seen !== 0 && (seen & ~allowed) === 0;
    evidence = mergeEvidence(
      evidence,
      matches ? { ...NO_EVIDENCE, seen } : classifyWithoutPatterns(one, settings, allowed),
    );
  }
  return evidence;
}

/**
 * What some texts say about their type. A kind of text outside `allowed` (bits of `Seen`, such as `NUMBERS | MOMENTS`)
 * makes them STRING. It stops at the first text that does, so strings cost next to nothing.
 */
export function classifySpans(spans: Spans, settings: ParseSettings, allowed = -1): TypeEvidence {
  respellFloatWords(spans, settings);
  const evidence = classifyWithoutPatterns(spans, settings, allowed);
  const hasPattern = (settings.dateFormat ?? settings.timestampFormat ?? settings.timestampNTZFormat) !== undefined;
  const mayMatch = evidence === TEXT_EVIDENCE || (evidence.seen & (Seen.notLocal | Seen.notZoned)) !== 0;
  return hasPattern && mayMatch && allowed & MOMENTS ? classifyByPatterns(spans, settings, allowed) : evidence;
}
