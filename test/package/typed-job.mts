import { pipeline } from 'node:stream/promises';
import { limit, mapRows, RowraceError, read, write } from 'rowrace';

const source = read.schema('id BIGINT NOT NULL, note STRING').csv('large.csv', { header: true, sep: ',' });
source.on('malformed', ({ line }) => console.log(line));

for await (const row of source.where('id > ?', 5).select('id').rows()) {
  const id: bigint = row.id;
  // @ts-expect-error: it was not selected
  console.log(id, row.note);
}

// @ts-expect-error: there is no such option
read.csv('large.csv', { heder: true });

try {
  const sink = write.mode('overwrite').parquet('lake', { compression: 'zstd' });
  await pipeline(
    source,
    mapRows((row) => ({ ...row, seen: true })),
    limit(10),
    sink,
  );
  await sink.done;
  console.log(sink.report.files.length + source.report.rows);
} catch (error) {
  if (error instanceof RowraceError && error.code === 'NOT_FOUND') console.log(error.path);
}
