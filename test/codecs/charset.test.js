import { buffer } from 'node:stream/consumers';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { fromUtf8, toUtf8 } from '#dist/codecs/charset.js';
import { isKnownEncoding } from '#dist/codecs/names.js';
import { inChunks, table } from '../support/bytes.js';

const TEXT = 'id,name\n1,Zoë 😀\n2,Пётр\n3,東京\ufffd\n';
const WIDE = ['UTF-16LE', 'UTF-16BE', 'UTF-32LE', 'UTF-32BE'];

async function decode(bytes, request = {}, chunkSize = undefined) {
  const result = { warnings: [] };
  const callbacks = {
    warn: (message) => result.warnings.push(message),
    chosen: (encoding) => Object.assign(result, { encoding }),
  };
  result.bytes = await buffer(toUtf8(inChunks(bytes, chunkSize), { ...request, ...callbacks }));
  return { ...result, text: String(result.bytes) };
}

describe('reading', () => {
  test.each([false, true])('UTF-8 passes through at once and uncopied, with detect=%s', async (detect) => {
    for (const line of ['1\n', 'Zoë,1\n']) {
      const chunk = Buffer.from(line);
      async function* heldOpen() {
        yield chunk;
        await new Promise(() => {});
      }
      const { value } = await toUtf8(heldOpen(), { detect }).next();
      expect([value.buffer === chunk.buffer, value.byteOffset, value.length]).toEqual([
        true,
        chunk.byteOffset,
        chunk.length,
      ]);
    }
  });

  test.each(['UTF-8', ...WIDE])('%s is found with or without its mark, wherever the chunks end', async (encoding) => {
    for (const text of [TEXT, `\ufeff${TEXT}`]) {
      for (const size of [1, 2, 3, 5, 1000]) {
        const result = await decode(iconv.encode(text, encoding), {}, size);
        expect(result).toMatchObject({ text: TEXT, warnings: [] });
        expect(result.encoding ?? 'UTF-8').toBe(encoding);
      }
    }
  });

  test('UTF-16 with no byte order takes it from the text', async () => {
    for (const bytes of [iconv.encode(TEXT, 'UTF-16LE'), iconv.encode(`\ufeff${TEXT}`, 'UTF-16BE')]) {
      expect((await decode(bytes, { encoding: 'utf-16' })).text).toBe(TEXT);
    }
  });

  test('UTF-8 with NULs is not taken for UTF-16', async () => {
    for (const text of ['id,name\n1,a\0b\n2,c\n', 'a\0b\0c\n1\x002\x003\n', '\0\0\0\0']) {
      expect((await decode(Buffer.from(text))).text).toBe(text);
    }
  });

  test.each([
    ['windows-1252', 'id,name\n1,José Müller\n2,Françoise\n'],
    ['windows-1252', 'item,price\nit’s “free”,€5\n'],
    ['windows-1252', 'a;b\nGröße;ÅSA\n'],
    ['windows-1252', 'city\nSão Paulo\ninformações\n'],
    ['windows-1252', 'name\ncafé\n'],
    ['windows-1251', 'id,имя\n1,Иван Петров\n2,Москва\n'],
    ['windows-1251', 'id,name\n1,Анна\n'],
    ['windows-1251', 'id,name\n1,ООО РОМАШКА\n2,Київ\n'],
    ['GBK', '编号,姓名,城市\n1,张三,北京\n2,李四,上海\n'],
    ['GBK', 'id,city\n1,北京\n'],
    ['GBK', 'id,item\n1,苹果\n2,香蕉\n3,橙子\n'],
    ['Shift_JIS', '番号,名前\n1,山田太郎\n2,さくら\n'],
    ['Shift_JIS', 'id,city\n1,東京\n2,大阪\n'],
    ['windows-949', '번호,이름,도시\n1,김철수,서울\n2,이영희,부산\n'],
    ['windows-949', 'id,item\n1,사과\n2,바나나\n'],
  ])('%s is guessed, with a warning, for %j', async (encoding, text) => {
    for (const prefix of ['', `${table(200_000)}\n`]) {
      const result = await decode(iconv.encode(prefix + text, encoding), { detect: true });
      expect(result.encoding).toBe(encoding);
      expect(result.text.slice(prefix.length)).toBe(text);
      expect(result.warnings).toEqual([expect.stringContaining(`option encoding=${encoding}`)]);
    }
    expect(await decode(iconv.encode(text, encoding), { encoding }, 1)).toMatchObject({ text, warnings: [] });
  });

  test('a stray byte in UTF-8 is left for the reader to report', async () => {
    const bytes = Buffer.concat([Buffer.from(TEXT), Buffer.of(0xe9, 0x0a)]);
    expect(await decode(bytes, { detect: true })).toMatchObject({ bytes, warnings: [] });
  });

  test.each([
    ['UTF-16LE', '610000d86200', '61ff62'],
    ['UTF-16LE', '610062', '61ff'],
    ['UTF-16BE', '0061d800', '61ff'],
    ['UTF-32LE', '610000000000110062000000', '61ff62'],
    ['US-ASCII', '61e962', '61ff62'],
    ['Shift_JIS', '6182', '61ff'],
  ])('what is not valid %s (%s) stays invalid, with a warning', async (encoding, input, output) => {
    const { bytes, warnings } = await decode(Buffer.from(input, 'hex'), { encoding }, 1);
    expect(bytes.toString('hex')).toBe(output);
    expect(warnings).toEqual([expect.stringContaining(`not valid ${encoding}`)]);
  });
});

describe('writing', () => {
  const encode = (text, ...rest) => buffer(fromUtf8(inChunks(Buffer.from(text), 1), ...rest));

  test.each(WIDE)('ICU or iconv-lite reads %s, cut inside every character', async (encoding) => {
    const bytes = await encode(TEXT, encoding);
    expect(encoding.includes('16') ? new TextDecoder(encoding).decode(bytes) : iconv.decode(bytes, encoding)).toBe(
      TEXT,
    );
  });

  test('UTF-16 and UTF-32 are as Java writes them', async () => {
    expect((await encode('a', 'UTF-16')).toString('hex')).toBe('feff0061');
    expect((await encode('a', 'UTF-16', true)).toString('hex')).toBe('0061');
    expect((await encode('a', 'UTF-32')).toString('hex')).toBe('00000061');
  });

  test('a character that the encoding lacks is an error', async () => {
    expect((await encode('é?€', 'windows-1252')).toString('hex')).toBe('e93f80');
    await expect(encode('é€', 'ISO-8859-1')).rejects.toThrow('"€" (U+20AC) cannot be written in ISO-8859-1');
    await expect(encode('\ufffd', 'windows-1252')).rejects.toMatchObject({ code: 'BAD_VALUE' });
    await expect(encode([0x61, 0xc3], 'UTF-16LE')).rejects.toMatchObject({ code: 'BAD_VALUE' });
  });
});

test('encodings go by their usual names', () => {
  const known = ['utf8', 'UTF-16', 'utf-32le', 'latin1', 'US-ASCII', 'cp1252', 'SJIS', 'MS932', 'EUC-KR', 'IBM437'];
  expect(known.filter((name) => !isKnownEncoding(name))).toEqual([]);
  expect(['', 'hex', 'utf-7', 'utf-9', 'constructor', 'klingon'].filter(isKnownEncoding)).toEqual([]);
});
