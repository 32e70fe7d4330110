// Guesses a legacy code page: each candidate decodes a sample, and the one whose words look most natural wins.
import { isUtf8 } from 'node:buffer';
import { codePages } from './names.js';

const MAX_WORDS = 2000;
const SEQUENCES = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** Whether whole UTF-8 characters outnumber stray bytes. A few strays are damage, not another encoding. */
export function looksLikeUtf8(sample: Buffer): boolean {
  if (isUtf8(sample)) return true;
  const sequences = sample.toString('latin1').match(SEQUENCES) ?? [];
  return sequences.filter((sequence) => sequence.length > 1).length * 2 >= sequences.length;
}

/** How natural a character that is not ASCII is in its word, from 0 to 1. */
type Judge = (character: string, word: string) => number;

const LATIN_LETTER = /[a-z]/i;
const PLAIN_CASE = /^(\p{Lu}?\p{Ll}*|\p{Lu}+)$/u;
const SYMBOLS = '\u00a0€£¥¢°§©®™±²³µ¼½¾×·«»‘’‚“”„–—…•¡¿ºª№';

const western: Judge = (character, word) => {
  if (SYMBOLS.includes(character)) return /[^\0-\x7f]{3}/.test(word) ? 0.2 : 0.9;
  if (!/\p{L}/u.test(character) || /[À-ÿ]{4}/.test(word)) return 0;
  if (LATIN_LETTER.test(word)) return PLAIN_CASE.test(word) ? 1 : 0.7;
  return word.length === 1 ? 0.8 : 0.1;
};

const cyrillic: Judge = (character, word) => {
  if (SYMBOLS.includes(character)) return western(character, word);
  const letters = word.replace(/[^\p{L}]/gu, '');
  if (!/[а-яёіїєґў]/i.test(character) || LATIN_LETTER.test(word) || !PLAIN_CASE.test(letters)) return 0.1;
  if (letters.length === 1) return 0.7;
  return /\p{Ll}/u.test(letters) ? 1 : 0.8;
};

/** For a code page of two bytes a character: `everyday` are the ranges of codes that hold its usual ones. */
function eastern(encoding: string, everyday: [number, number][], frequent: RegExp): Judge {
  return (character, word) => {
    const bytes = codePages().encode(character, encoding);
    const code = bytes.readUIntBE(0, bytes.length);
    const isEveryday = everyday.some(([from, to]) => code >= from && code <= to && (code & 0xff) >= (from & 0xff));
    const score = frequent.test(character) ? 1 : isEveryday ? 0.75 : 0.2;
    // An accented letter and the letter after it often make one such character.
    return LATIN_LETTER.test(word) && !/[^\0-\x7f]{2}/.test(word) ? score / 2 : score;
  };
}

// GBK and code page 949 put their everyday characters at the same codes, so only frequency tells them apart.
const FREQUENT_CHINESE = new RegExp(
  '[的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里用道行所然家' +
    '种事成方多经么去法学如都同现当没动面起看定天分还进好小部其些主样理心本前开但因只从想实日名称姓号码价格数量金额编' +
    '城市省区县北京海广州深圳东南西山江河津杭都武汉公司产品电话备注龄别男女王李张刘陈杨黄赵吴周三四五明华文伟高工民]',
);
const FREQUENT_KOREAN = new RegExp(
  '[이다는의에을를가고하지한로기서은사도리자대시어인수나아일정해구적있부그들라전상것제으보만주게과장스국성여소면원내동' +
    '우요니마화무신경비계위공조문세생연개유치학회모미관트용중방명오선없했실진분산물간재금번호름격품역날짜김박최강윤임' +
    '울천광남북영철희민준현안녕습합입등된할업행단식발드르터거저러와며었았않말때년월]',
);

/** The first wins a tie. */
const CANDIDATES: [encoding: string, Judge][] = [
  ['windows-1252', western],
  ['windows-1251', cyrillic],
  [
    'GBK',
    eastern(
      'gbk',
      [
        [0xa1a1, 0xa3fe],
        [0xb0a1, 0xd7f9],
      ],
      FREQUENT_CHINESE,
    ),
  ],
  ['Shift_JIS', eastern('shiftjis', [[0x8140, 0x9872]], /[ぁ-んァ-ヶー、。]/)],
  ['windows-949', eastern('cp949', [[0xb0a1, 0xc8fe]], FREQUENT_KOREAN)],
];

function naturalness(sample: Buffer, encoding: string, judge: Judge): number {
  const text = codePages()
    .getDecoder(encoding as never)
    .write(sample);
  const words = (text.match(/[a-z\x80-\uffff]{1,40}/gi) ?? []).filter((word) => /[^\0-\x7f]/.test(word));
  const scores = words
    .slice(0, MAX_WORDS)
    .flatMap((word) =>
      [...word.replace(/[a-z]/gi, '')].map((character) => (character === '\ufffd' ? -4 : judge(character, word))),
    );
  return scores.reduce((sum, score) => sum + score, 0) / Math.max(1, scores.length);
}

/** The likeliest of the Western, Cyrillic, Chinese, Japanese and Korean code pages of Windows. */
export function guessCodePage(sample: Buffer): string {
  const scores = CANDIDATES.map(([encoding, judge]) => naturalness(sample, encoding, judge));
  return CANDIDATES[scores.indexOf(Math.max(...scores))][0];
}
