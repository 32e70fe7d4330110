import { strictEqual } from 'node:assert';
import { toUtf8 } from '#dist/codecs/charset.js';
import { columnValues } from '#dist/columns/scalar.js';
import { xmlFormat } from '#dist/formats/xml/format.js';
import { createReader } from '#dist/formats/xml/reader.js';
import { resolveOptions } from '#dist/options/table.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { inChunks } from '../../support/bytes.js';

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
    const [{ detect, ...options }, schema] = CASES[(bytes[0] ?? 0) % CASES.length];
    const reader = createReader({ ...resolveOptions(xmlFormat.readOptions, Object.entries(options)), detect });
    const fields = schema && parseDdl(schema);
    const request = fields && { fields, selected: [...fields.keys()], inferred: false };
    const warn = () => {};
    const chunks = toUtf8(inChunks(bytes.subarray(1), 300), { declared: xmlFormat.declaredEncoding, warn });
    for await (const { columns, rows, malformed = [] } of reader.read({ chunks, warn }, request)) {
      for (const column of columns) strictEqual(columnValues(column).length, rows);
      // An inferred type fits every value.
      if (!request)
        strictEqual(
          malformed.find(({ column }) => column !== undefined),
          undefined,
        );
    }
  },
};
