import { expect, test } from 'vitest';
import { FOOTER, POSTSCRIPT } from '#dist/formats/orc/metadata.js';
import { decode, encode } from '#dist/formats/orc/protobuf.js';
import { parseDdl } from '#dist/schema/ddl.js';
import fuzzTarget from '../../fuzz/targets/orc.js';
import { rowsOf } from '../../support/arbitraries.js';
import { readOrc, writeOrc } from '../../support/orc.js';

const rows = Array.from({ length: 30 }, (_, i) => [i, `name ${i % 3}`, [[i]]]);
const sound = await writeOrc(
  { fields: parseDdl('id INT, name STRING, deep ARRAY<ARRAY<INT>>'), rows },
  { compression: 'none' },
);

/** An uncompressed file with its footer and postscript changed. */
function altered(file, change) {
  const postscriptStart = file.length - 1 - file.at(-1);
  const postscript = decode(POSTSCRIPT, file.subarray(postscriptStart, -1), 1e6);
  const footerStart = postscriptStart - postscript.footerLength;
  const footer = decode(FOOTER, file.subarray(footerStart, postscriptStart), 1e6);
  const overrides = {};
  change(footer, overrides);
  const newFooter = encode(FOOTER, footer);
  const newPostscript = encode(POSTSCRIPT, { ...postscript, footerLength: newFooter.length, ...overrides });
  return Buffer.concat([file.subarray(0, footerStart), newFooter, newPostscript, Buffer.of(newPostscript.length)]);
}

const failure = (code, message) => ({ code, message: expect.stringMatching(message) });

test('a file cut at any offset is refused', async () => {
  for (let size = 0; size < sound.length; size++) {
    await expect(readOrc(sound.subarray(0, size))).rejects.toMatchObject({ code: 'CORRUPT_FILE' });
  }
  await expect(readOrc(sound.subarray(0, -30))).rejects.toThrow(/cut short/);
  await expect(readOrc(Buffer.from('id,name\n1,a\n'))).rejects.toThrow(/not an ORC file/);
});

test.each([
  [
    'encrypted columns',
    (footer) => Object.assign(footer, { encryption: { variants: [{ root: 1 }] } }),
    'UNSUPPORTED',
    /encrypted/,
  ],
  ['a later format', (_, postscript) => Object.assign(postscript, { version: [2, 0] }), 'UNSUPPORTED', /format 2\.0/],
  [
    'an unknown codec',
    (_, postscript) => Object.assign(postscript, { compression: 40 }),
    'UNSUPPORTED',
    /codec number 40/,
  ],
  ['an unknown type', ({ types }) => Object.assign(types[1], { kind: 99 }), 'UNSUPPORTED', /"id".*type number 99/],
  [
    'a huge footer',
    (_, postscript) => Object.assign(postscript, { footerLength: 2 ** 40 }),
    'CORRUPT_FILE',
    /longer than the file/,
  ],
  [
    'huge blocks',
    (_, postscript) => Object.assign(postscript, { compression: 2, blockSize: 2 ** 40 }),
    'CORRUPT_FILE',
    /blocks/,
  ],
  ['a schema with a cycle', ({ types }) => Object.assign(types[3], { subtypes: [0] }), 'CORRUPT_FILE', /no tree/],
  [
    'a stripe past the end',
    ({ stripes }) => Object.assign(stripes[0], { dataLength: 2 ** 40 }),
    'CORRUPT_FILE',
    /outside/,
  ],
  ['a wrong row count', (footer) => Object.assign(footer, { rows: 29 }), 'CORRUPT_FILE', /add up/],
  [
    'more rows than values',
    (footer) => Object.assign(footer, { rows: 2 ** 50, stripes: [{ ...footer.stripes[0], rows: 2 ** 50 }] }),
    'CORRUPT_FILE',
    /ends before/,
  ],
])('%s', async (_, change, code, message) => {
  await expect(readOrc(altered(sound, change))).rejects.toMatchObject(failure(code, message));
});

test.each([
  ['maxFooterBytes', 100],
  ['maxDictionaryBytes', 40],
  ['maxRowBytes', 10],
  ['maxColumns', 4],
  ['maxNestingDepth', 2],
])('past %s, the error names it', async (name, limit) => {
  const expected = failure('LIMIT_EXCEEDED', new RegExp(`option ${name}=${limit}`));
  await expect(readOrc(sound, { options: { [name]: limit } })).rejects.toMatchObject(expected);
});

test('text that is not UTF-8 is refused, unless it is read as binary', async () => {
  const halves = [[Uint8Array.of(0xc3)], [Uint8Array.of(0xa9)]];
  const binary = await writeOrc({ fields: parseDdl('s BINARY'), rows: halves }, { compression: 'none' });
  const file = altered(binary, ({ types }) => Object.assign(types[1], { kind: 7 }));
  await expect(readOrc(file)).rejects.toMatchObject(failure('BAD_VALUE', /"s".*option stringAsBinary=true/));
  expect(rowsOf((await readOrc(file, { options: { stringAsBinary: true } })).batches)).toEqual(halves);
});

test('damage anywhere gives rows or a RowraceError', async () => {
  const [seed] = await fuzzTarget.seeds();
  for (let at = 0; at < seed.length; at += 5) {
    const damaged = Buffer.from(seed);
    damaged[at] ^= 1 << (at % 8);
    await fuzzTarget.run(damaged).catch((error) => expect(error.name, error.stack).toBe('RowraceError'));
  }
});
