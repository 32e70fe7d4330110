import type { FooterReader } from '../../format.js';
import type { ParquetReadOptions } from '../format.js';
import { countRows, readFooter } from './footer.js';
import { type Part, planParts } from './plan.js';
import { readRowGroup } from './row-group.js';
import { readSchema } from './schema.js';

export function createReader(options: ParquetReadOptions): FooterReader<Part> {
  return {
    kind: 'footer',
    open(file) {
      const metadata = readFooter(file, options);
      const schema = readSchema(metadata, options);
      // Some writers leave the footer's own total at 0.
      const rows = metadata.rowGroups.reduce((sum, group) => sum + countRows(group, schema.leaves.length, options), 0);
      return {
        fields: schema.fields,
        rows,
        plan: (request) => planParts({ file, metadata, schema, options }, request),
      };
    },
    read: (file, part, batchBytes) => readRowGroup(file, part, batchBytes, options),
  };
}
