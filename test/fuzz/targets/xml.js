import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { read } from '#dist/index.js';

const DOCUMENT = `<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE all [<!ENTITY a "x&#233;"><!ENTITY b '&a;&a;'><!ENTITY c SYSTEM "c.txt">]>
<all xmlns:n="urn:n"><!-- <r/> -->
  <r id="1" n:k='&b;'><n>1.5</n><l><i>1</i><i>2</i></l><l/><t>2024-01-31T08:00:00Z</t><b>AQI=</b></r>
  <n:r id="2">a<![CDATA[<r>]]><m k="1"><x>2</x></m>&lt;<r><n>3</n></r><?p q?></n:r>
  <r>&c;</r><r><m><x>1</x><y/></m></r>
</all>`;
const SCHEMA = `_id INT, n DECIMAL(5,2), l ARRAY<ARRAY<INT>>, t TIMESTAMP, b BINARY, m MAP<STRING, INT>,
  r STRUCT<n: INT NOT NULL>, xs_any ARRAY<STRING>, _corrupt_record STRING`;

/** An input's first byte picks one of these. */
const CASES = [
  [{ rowTag: 'r' }],
  [{ detect: true, ignoreSurroundingSpaces: false, nullValue: '', attributePrefix: '' }],
  [{ rowTag: 'r', ignoreNamespace: true, maxNestingDepth: 3 }, SCHEMA],
  [{ rowTag: 'r', mode: 'dropMalformed', maxRecordBytes: 200 }, SCHEMA],
];

export default {
  name: 'xml',
  seeds: async () => CASES.map((_, index) => Buffer.concat([Buffer.of(index), Buffer.from(DOCUMENT)])),
  async run(bytes) {
    const [options, schema] = CASES[(bytes[0] ?? 0) % CASES.length];
    const reader = read.format('xml').options({ mode: 'permissive', ...options });
    const middle = 1 + (bytes.length >> 1);
    const chunks = Readable.from([bytes.subarray(1, middle), bytes.subarray(middle)]);
    await pipeline(chunks, (schema ? reader.schema(schema) : reader).decode(), async (batches) => {
      for await (const batch of batches) batch.toArray();
    });
  },
};
