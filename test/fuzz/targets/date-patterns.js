import { columnOf } from '#dist/columns/scalar.js';
import { columnPrinter } from '#dist/formats/print/column.js';
import { datetimeParser } from '#dist/schema/datetime/text.js';
import { TIMESTAMP } from '#dist/schema/types.js';

/** A pattern, a text to parse with it, and a zone. */
const SEEDS = [
  "yyyy-MM-dd'T'HH:mm:ss[.SSSSSS][XXX]\n2024-02-29T23:59:59.000001+05:30\nUTC",
  "d MMMM y G, h:mm a 'o''clock' VV\n1 march 44 BC, 9:05 pm o'clock Europe/Rome\nAmerica/New_York",
  'yyDDDkkmm[[ss]O]\n24366240000GMT-8\n-03:30',
  'EEEE QQQ F LLL zzzz ZZZZ xxxxx\n\nAustralia/Lord_Howe',
  '\n+294247-01-10 04:00:54.775807Z\nAsia/Tokyo',
];
const VALUES = [0n, -1n, null, 1_709_251_199_000_001n, 2n ** 63n - 1n, -(2n ** 63n)];

export default {
  name: 'date-patterns',
  seeds: async () => SEEDS.map((seed) => Buffer.from(seed)),
  async run(bytes) {
    const [pattern, text = '', timeZone] = Buffer.from(bytes).toString().split('\n');
    const settings = { timestampFormat: pattern || undefined, timeZone, enableDateTimeParsingFallback: true };
    columnPrinter(TIMESTAMP, settings)(columnOf(TIMESTAMP, VALUES));
    datetimeParser(TIMESTAMP, settings)(text);
  },
};
