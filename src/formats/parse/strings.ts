// Conversion and inference for callers that hold their texts as a STRING column, not in a kernel of their own.
import type { Column } from '../../columns/batch.js';
import type { DataType } from '../../schema/types.js';
import { Kernel } from '../../wasm/kernel.js';
import { classifySpans } from './classify.js';
import { convertSpans } from './convert.js';
import type { TypeEvidence } from './evidence.js';
import { copyColumns } from './kernel-column.js';
import type { ParseSettings } from './options.js';
import { type ParseExports, putSpans, type Spans } from './spans.js';

const DEFAULTS: ParseSettings = {};

function withSpans<Result>(strings: Column, work: (spans: Spans) => Result): Result {
  return Kernel.use<ParseExports, Result>('parse', (kernel) => work(putSpans(kernel, strings)));
}

/** Converts texts to a flat type. The `failed` rows, whose text does not fit it, are null in `column`. */
export function parseStrings(
  strings: Column,
  type: DataType,
  settings = DEFAULTS,
): { column: Column; failed: number[] } {
  return withSpans(strings, (spans) => {
    const { column, failed } = convertSpans(spans, type, settings);
    return { column: copyColumns(spans.kernel, [column])[0], failed };
  });
}

/** What texts say about their type, for `mergeEvidence` and `concludeType`. `allowed` is as for `classifySpans`. */
export function classifyStrings(strings: Column, settings = DEFAULTS, allowed = -1): TypeEvidence {
  return withSpans(strings, (spans) => classifySpans(spans, settings, allowed));
}
