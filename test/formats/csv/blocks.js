// Drives the CSV reader by its contract, so that a test can say exactly where the blocks are cut.
import { columnValues } from '#dist/columns/scalar.js';
import { csvReadOptions } from '#dist/formats/csv/read-options.js';
import { createReader } from '#dist/formats/csv/reader.js';
import { resolveOptions } from '#dist/options/table.js';
import { formatDdl, parseDdl } from '#dist/schema/ddl.js';

export function openReader({ detect, ...options } = {}) {
  return createReader({ ...resolveOptions(csvReadOptions, Object.entries(options)), detect });
}

function* results(bytes, start, cuts, work) {
  let { consumed: from, lines } = start;
  const ends = cuts.filter((cut) => cut > from && cut <= bytes.length).sort((a, b) => a - b);
  for (const end of [...ends, undefined]) {
    for (let paused = true; paused; ) {
      const result = work({ bytes: bytes.subarray(from, end), final: end === undefined });
      yield { ...result, linesBefore: lines };
      from += result.consumed;
      lines += result.lines;
      paused = result.paused;
    }
  }
  if (from !== bytes.length) throw new Error(`only ${from} of ${bytes.length} bytes were consumed`);
}

/** Reads a text in blocks that end at `cuts`. Rows are arrays of stored values. */
export async function readBlocks(text, { schema, ...options } = {}, cuts = []) {
  const reader = await openReader(options);
  const bytes = Buffer.from(text);
  let fields = schema && parseDdl(schema);
  const start = reader.start({ bytes, final: true }, fields, undefined);
  let evidence;
  if (!fields) {
    const parts = [...results(bytes, start, cuts, (block) => reader.infer(block, start.layout))];
    evidence = parts.map((part) => part.evidence).reduce((earlier, later) => reader.merge(earlier, later));
    ({ fields } = reader.conclude(structuredClone(evidence)));
  }
  const request = { fields, selected: [...fields.keys()], inferred: !schema };
  const layout = JSON.parse(JSON.stringify(start.layout));
  const decode = (block) => reader.decode(block, layout, request, evidence);
  const found = { schema: formatDdl(fields), rows: [], malformed: [] };
  for (const { batch, linesBefore } of results(bytes, start, cuts, decode)) {
    const columns = batch.columns.map(columnValues);
    for (let row = 0; row < batch.rows; row++) found.rows.push(columns.map((values) => values[row]));
    for (const record of batch.malformed ?? []) found.malformed.push({ ...record, line: record.line + linesBefore });
  }
  return found;
}
