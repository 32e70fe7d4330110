import { openReader, readBlocks } from '../../formats/csv/blocks.js';
import { checkGuess } from '../../support/guesses.js';

const TYPES = 'a INT NOT NULL, b DECIMAL(9,2), c TIMESTAMP, d STRING, e DATE, _corrupt_record STRING';

/** The first byte of an input chooses among these, and the second says where it is cut. */
const OPTIONS = [
  { detect: true },
  { detect: true, schema: TYPES, mode: 'dropMalformed' },
  { header: true, inferSchema: true, maxCharsPerColumn: 40 },
  { sep: ',"', quote: "'", escape: '\\', lineSep: '\r\n', comment: '#', ignoreLeadingWhiteSpace: true },
  { quote: 'þ', detect: true, maxCharsPerColumn: 40 },
  { unescapedQuoteHandling: 'STOP_AT_CLOSING_QUOTE', decimalSeparator: ',', inferSchema: true, nullValue: '1' },
  { unescapedQuoteHandling: 'BACK_TO_DELIMITER', multiLine: false, dateFormat: 'd/M/yyyy', inferSchema: true },
];

const TEXTS = [
  `a,b,c,d,e\r\n${'1,-2.50,2024-01-31 09:30:00,"x ""y""\nz",2024-02-29\r\n22,1e3,,þ서,울þ,\r\n'.repeat(4)}`,
  'sep=;\nReport;;\n\nn;when;sum;\n1.234,5;31.01.2024 9:30 PM;1 000;\n;;;\n0,5;1 Feb 2024;n/a;\nTotal;;;\n',
  '```csv\nid | note\n1 | "a \\"b\\""\n#2 | \'c\'\r```\n',
];

export default {
  name: 'csv',
  seeds: async () =>
    TEXTS.flatMap((text) => OPTIONS.map((_, choice) => Buffer.concat([Buffer.of(choice, 50), Buffer.from(text)]))),
  async run(bytes) {
    const [choice = 0, cut = 0] = bytes;
    const [text, options] = [bytes.subarray(2), OPTIONS[choice % OPTIONS.length]];
    await readBlocks(text, options, [cut, cut * 2]);
    if (options.schema) return;
    const reader = await openReader(options);
    const { layout, consumed } = reader.start({ bytes: text, final: true });
    const body = text.subarray(consumed);
    checkGuess(reader, layout, { bytes: body.subarray(0, cut), final: false }, { bytes: body, final: true });
  },
};
