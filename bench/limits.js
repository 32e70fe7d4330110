// Inputs that grow toward a limit, and inputs past one. Each gives a command, having written its files with `file`.
import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { node, program, rowrace } from './measure.js';

const MB = 2 ** 20;
const columns = (count, cell) => Array.from({ length: count }, (_, n) => cell(n)).join(',');

function wideCsv(width, rows) {
  const row = (_, r) => `${columns(width, (n) => [r * n, (r + n) / 7, `t${r ^ n}`][n % 3])}\n`;
  return `${columns(width, (n) => `c${n}`)}\n${Array.from({ length: rows }, row).join('')}`;
}

/** Converts a file that is to be an input, outside the timing. */
function converted(from, to, ...flags) {
  const [command, ...args] = rowrace('convert', from, to, ...flags).argv;
  // The probe reports on descriptor 3.
  execFileSync(command, args, { stdio: ['ignore', 'ignore', 'inherit', 'pipe'] });
  return to;
}

export const growing = [
  ...[
    ['CSV', 'in.csv', (text) => `a,b\n1,"${text}"\n`, ['-r', 'maxCharsPerColumn=-1']],
    ['JSON', 'in.jsonl', (text) => `{"a":"${text}"}\n`, []],
    ['XML', 'in.xml', (text) => `<r><row><a>${text}</a></row></r>`, ['-r', 'rowTag=row']],
    ['text', 'in.txt', (text) => `${text}\n`, []],
  ].map(([format, name, wrap, flags]) => ({
    name: `a ${format} line of 8, 16, 32 MB`,
    sizes: [8, 16, 32],
    command: (size, file) =>
      rowrace('convert', file(name, wrap('word '.repeat((size * MB) / 5))), file('out.parquet'), ...flags),
  })),
  ...[
    ['numbers', '1', 'parquet'],
    ['numbers', '1', 'jsonl'],
    ['short strings', '"a"', 'parquet'],
    ['small objects', '{"a":1}', 'parquet'],
    ['empty objects', '{}', 'parquet'],
  ].map(([elements, element, to]) => ({
    name: `a JSON array of 8, 16, 32 MB of ${elements}, to ${to}`,
    sizes: [8, 16, 32],
    command: (size, file) => {
      const text = `{"a":[${`${element},`.repeat((size * MB) / (element.length + 1))}${element}]}\n`;
      return rowrace('convert', file('in.jsonl', text), file(`out.${to}`));
    },
  })),
  ...[
    ['csv', 'parquet'],
    ['csv', 'orc'],
    ['jsonl', 'parquet'],
    ['parquet', 'parquet'],
    ['parquet', 'csv'],
    ['orc', 'parquet'],
    ['arrow', 'parquet'],
  ].map(([from, to]) => ({
    name: `5,000, 10,000, 20,000 columns, ${from} → ${to}`,
    sizes: [5000, 10_000, 20_000],
    command: (size, file) => {
      const csv = file('in.csv', wideCsv(size, 200));
      return rowrace('convert', from === 'csv' ? csv : converted(csv, file(`in.${from}`)), file(`out.${to}`));
    },
  })),
  {
    name: 'an uncompressed Parquet page of 60, 120, 240 MB',
    sizes: [60, 120, 240],
    command: (size, file) => {
      const lines = file('in.txt', `${'x'.repeat(1023)}\n`.repeat(size * 1024));
      const onePage = [
        'compression=none',
        'dictionary=false',
        'pageRows=1000000',
        'pageBytes=1GB',
        'rowGroupBytes=1GB',
      ];
      const page = converted(lines, file('in.parquet'), ...onePage.flatMap((option) => ['-w', option]));
      return rowrace('convert', page, file('out.parquet'));
    },
  },
  {
    name: 'an IN list of 25,000, 50,000, 100,000',
    sizes: [25_000, 50_000, 100_000],
    command: (size, file) =>
      node(program('in-list.js'), file('in.csv', columns(size, (n) => n).replaceAll(',', '\n')), String(size)),
  },
];

function bomb(start, filler) {
  const megabyte = gzipSync(filler.repeat(MB / filler.length));
  return Buffer.concat([gzipSync(start), ...Array(4096).fill(megabyte)]);
}

export const hostile = [
  ['a 4 GB CSV field', 'in.csv.gz', () => bomb('a,b\n1,', 'x')],
  ['a 4 GB CSV record of commas', 'in.csv.gz', () => bomb('a,b\n', ',')],
  ['a 4 GB JSON string', 'in.jsonl.gz', () => bomb('{"a":"', 'x')],
  ['4 GB of nested JSON arrays', 'in.json.gz', () => bomb('{"a":', '[')],
  ['a 4 GB XML element', 'in.xml.gz', () => bomb('<r><row>', 'x'), '-r', 'rowTag=row'],
  ['a 4 GB line of text', 'in.txt.gz', () => bomb('', 'x')],
].map(([name, input, content, ...flags]) => ({
  name,
  command: (file) => rowrace('count', file(input, content()), '-r', 'mode=failFast', ...flags),
}));
