// The same as rows.js, with uDSV's typed objects.
import { createReadStream } from 'node:fs';
import { inferSchema, initParser } from 'udsv';

let [rows, quantity] = [0, 0];
let parser;
function count(row) {
  rows++;
  quantity += row.quantity;
}
for await (const text of createReadStream(process.argv[2], 'utf8')) {
  parser ??= initParser(inferSchema(text));
  parser.chunk(text, parser.typedObjs, count);
}
parser.end();
console.log(JSON.stringify([[rows, quantity]]));
