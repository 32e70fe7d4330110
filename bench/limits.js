// Inputs that grow toward a limit, and inputs past one. Each gives a command, having written its files with `file`.
import { gzipSync } from 'node:zlib';
import { node, program, rowrace } from './measure.js';

const MB = 2 ** 20;
const columns = (count, cell) => Array.from({ length: count }, (_, n) => cell(n)).join(',');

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
  {
    name: '5,000, 10,000, 20,000 CSV columns',
    sizes: [5000, 10_000, 20_000],
    command: (size, file) => {
      const text = `${columns(size, (n) => `c${n}`)}\n${`${columns(size, (n) => n)}\n`.repeat(50)}`;
      return rowrace('convert', file('in.csv', text), file('out.parquet'));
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
