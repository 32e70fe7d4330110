import type { Batch, Widening } from '../../columns/batch.js';
import { emptyBatch } from '../../columns/reshape.js';
import { RowraceError } from '../../errors.js';
import { type Field, sameFields } from '../../schema/types.js';
import { changedField } from '../../schema/widen.js';
import type { StreamReader } from '../format.js';
import { decodeRecords } from './decode.js';
import { Inference } from './infer.js';
import type { XmlReadOptions } from './options.js';
import type { XmlRecord } from './parser.js';
import { RecordReader } from './records.js';

/** Bisects `records` for the first that changes what `before` had inferred. */
function findWidening(before: Inference, records: XmlRecord[], after: Field[]): Widening {
  const fields = before.fields();
  let [low, high, changed] = [0, records.length, changedField(fields, after)];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    const trial = before.copy();
    trial.add(records.slice(0, middle));
    const field = changedField(fields, trial.fields());
    if (field) [high, changed] = [middle, field];
    else low = middle;
  }
  return { column: changed?.name ?? '', line: records[low].frame.line };
}

/** Each group of records is decoded by the schema that fits it and every group before it. */
async function* readInferring(groups: AsyncIterable<XmlRecord[]>, options: XmlReadOptions): AsyncGenerator<Batch> {
  const inference = new Inference(options);
  let fields: Field[] | undefined;
  for await (const records of groups) {
    const before = inference.copy();
    inference.add(records);
    const inferred = inference.fields();
    let widening: Widening | undefined;
    if (!fields || !sameFields(fields, inferred)) {
      widening = fields && findWidening(before, records, inferred);
      fields = inferred;
    }
    for (const batch of decodeRecords(records, { fields, selected: [...fields.keys()], inferred: true }, options)) {
      yield { ...batch, fields, widening };
      widening = undefined;
    }
  }
  if (!fields) yield emptyBatch([]);
}

export function createReader(options: XmlReadOptions): StreamReader {
  if (options.rowValidationXSDPath !== undefined) {
    const advice = 'validate the file first with a tool such as xmllint, and give its types with .schema()';
    throw new RowraceError('UNSUPPORTED', `option rowValidationXSDPath is not supported; ${advice}`);
  }
  const reader = new RecordReader(options);
  return {
    kind: 'stream',
    async infer(inputs) {
      const inference = new Inference(options);
      for await (const input of inputs) {
        for await (const records of reader.read(input, options.samplingRatio)) inference.add(records);
      }
      return inference.fields();
    },
    async *read(input, request) {
      if (!request) return yield* readInferring(reader.read(input), options);
      for await (const records of reader.read(input)) yield* decodeRecords(records, request, options);
    },
  };
}
