import { textFormat } from '#dist/formats/text/format.js';
import { readBatches } from '../../support/formats.js';

/** An input's first byte picks one of these. */
const OPTIONS = [
  {},
  { lineSep: '||' },
  { lineSep: 'é', mode: 'dropMalformed' },
  { wholetext: true },
  { maxRecordBytes: 8 },
];

export default {
  name: 'text',
  seeds: async () => OPTIONS.map((_, i) => Buffer.from(`${String.fromCharCode(i)}a\r\nb||é|\r\r😀|||\n\nlast`)),
  async run(bytes) {
    const options = OPTIONS[(bytes[0] ?? 0) % OPTIONS.length];
    await readBatches(textFormat, bytes.subarray(1), { options, chunkBytes: 5 });
  },
};
