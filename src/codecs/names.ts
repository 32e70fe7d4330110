import { createRequire } from 'node:module';

export const CODEC_NAMES = ['gzip', 'deflate', 'bzip2', 'lz4', 'snappy', 'zstd', 'brotli'] as const;
export type CodecName = (typeof CODEC_NAMES)[number];

/** Twice the window of `zstd --long`. */
export const DEFAULT_MAX_WINDOW = 256 << 20;

/** The first of each is the one written, and is Hadoop's where it has one. */
const EXTENSIONS: Record<CodecName, string[]> = {
  gzip: ['.gz', '.gzip'],
  deflate: ['.deflate', '.zz'],
  bzip2: ['.bz2', '.bzip2'],
  lz4: ['.lz4'],
  snappy: ['.snappy', '.sz'],
  zstd: ['.zst', '.zstd'],
  brotli: ['.br'],
};

/** The extension, with its dot. */
export function codecExtension(codec: CodecName): string {
  return EXTENSIONS[codec][0];
}

/** The codec that a path's extension names, and the path without that extension. */
export function codecOfPath(path: string): { codec: CodecName; stem: string } | undefined {
  const dot = path.lastIndexOf('.');
  const extension = path.slice(dot).toLowerCase();
  const codec = CODEC_NAMES.find((name) => EXTENSIONS[name].includes(extension));
  return codec && { codec, stem: path.slice(0, dot) };
}

// Over the hex digits of the first bytes. Only bzip2's could be UTF-8 text, so all ten of its bytes are checked.
const SIGNATURES: [CodecName, RegExp][] = [
  ['gzip', /^1f8b08/],
  ['zstd', /^(28b52ffd|502a4d1804000000)/],
  ['lz4', /^(04224d18|02214c18)/],
  ['snappy', /^ff060000734e61507059/],
  ['bzip2', /^425a683[1-9](314159265359|177245385090)/],
  ['deflate', /^78(9c|01(?!00|..00))/],
];

/** The codec whose signature starts `head`, which needs 10 bytes. Brotli and Hadoop's framing have none. */
export function codecOfBytes(head: Uint8Array): CodecName | undefined {
  const hex = Buffer.from(head.subarray(0, 10)).toString('hex');
  return SIGNATURES.find(([, signature]) => signature.test(hex))?.[0];
}

/** An encoding's name without case or punctuation: `UTF-16LE` gives `utf16le`. */
export function encodingKey(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, '');
}

export function isKnownEncoding(name: string): boolean {
  const key = encodingKey(name);
  if (/^utf(8|(16|32)([lb]e)?)$/.test(key)) return true;
  return !/^(base64|hex|binary|utf|ucs|cesu|unicode|internal)/.test(key) && codePages().encodingExists(key);
}

/** The tables of the legacy code pages, loaded only when one is named. */
export function codePages(): typeof import('iconv-lite') {
  return createRequire(import.meta.url)('iconv-lite');
}
