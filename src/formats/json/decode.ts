// Decodes one block into a batch, and lists its bad records.
import type { Batch } from '../../columns/batch.js';
import { field, structOf } from '../../schema/types.js';
import { applyParseMode, type BadRecord } from '../bad-records.js';
import type { Block, BlockProgress, DecodeRequest } from '../format.js';
import { copyColumns } from '../parse/kernel-column.js';
import { buildColumn, type Place, withoutSpoiled } from './columns.js';
import { describeFault, EXCERPT_LENGTH } from './faults.js';
import { textAt } from './kernel.js';
import type { Layout } from './layout.js';
import { type Planted, plant } from './plant.js';
import type { JsonReadOptions } from './read-options.js';
import { type Pass, rawText, recordAt, type Scan, scanBlock } from './scan.js';

function unreadRecords(scan: Scan, layout: Layout, options: JsonReadOptions): Map<number, BadRecord> {
  const bad = new Map<number, BadRecord>();
  for (let row = 0; bad.size < scan.faults; row++) {
    const record = recordAt(scan, row);
    if (record.fault === 0) continue;
    // No character takes more than four bytes.
    const excerpt = textAt(scan.kernel, record.faultAt, Math.min(record.end, record.faultAt + 4 * EXCERPT_LENGTH + 4));
    const reason = describeFault(record.fault, excerpt, !layout.multiLine, options);
    bad.set(row, { line: record.line, raw: rawText(scan, record), reason });
  }
  return bad;
}

function reporterInto(bad: Map<number, BadRecord>, scan: Scan): Place['report'] {
  return (row, column, describe, isLacking) => {
    let entry = bad.get(row);
    if (!entry) {
      const record = recordAt(scan, row);
      entry = { line: record.line, raw: rawText(scan, record), reason: describe(), column };
      bad.set(row, entry);
    }
    if (isLacking) entry.lacks ??= column;
  };
}

/** `inspect` sees the nodes before their spans are converted. */
export function decodeBlock(
  block: Block,
  layout: Layout,
  { fields, selected, inferred }: DecodeRequest,
  options: JsonReadOptions,
  inspect?: (scan: Scan, record: Planted) => void,
): BlockProgress & { batch: Batch } {
  const wanted = selected.map((position) => fields[position]);
  // Under the user's schema every column is checked, so that what is malformed does not depend on what is selected.
  const checked = inferred ? wanted : fields;
  let record: Planted;
  const pass: Pass = {
    surveys: false,
    plant(kernel) {
      record = plant(kernel, kernel.exports.newNode(), field('', structOf(checked)));
      return record.node;
    },
  };
  return scanBlock(block, layout, options, pass, (scan) => {
    inspect?.(scan, record);
    const bad = unreadRecords(scan, layout, options);
    const report = reporterInto(bad, scan);
    const built = record.children.map((column) => buildColumn(scan, column, report, options));
    const kept = inferred ? built : selected.map((position) => built[position]);
    const copied = copyColumns(
      scan.kernel,
      kept.map(({ column }) => column),
    );
    const batch = {
      fields: wanted,
      columns: bad.size === 0 ? copied : copied.map((column, index) => withoutSpoiled(column, kept[index])),
      rows: scan.rows,
    };
    return { batch: applyParseMode(batch, bad, options) };
  });
}
