import { resolveOptions } from '#dist/options/table.js';

/** The bytes of one file: `batches` through a format's `createWriter`, a group for each, with `options` as a user gives them. */
export function writeBatches({ createWriter, table }, batches, options = {}, context = {}) {
  const values = resolveOptions(table, Object.entries(options));
  const writer = createWriter(batches[0].fields, values, { appending: false, groupBytesLimit: 1 << 26, ...context });
  const file = writer.assemble();
  const start = file.begin();
  const groups = batches.filter(({ rows }) => rows > 0).flatMap((batch) => file.add(writer.encode([batch])));
  return Buffer.concat([...start, ...groups, ...file.end()]);
}
