// Reads the orders as objects, and prints their number and a sum. Further arguments are KEY=VALUE options.
import { read } from '../../dist/bundle/index.js';

const [path, ...pairs] = process.argv.slice(2);
const options = Object.fromEntries(pairs.map((pair) => pair.split('=')));
let [rows, quantity] = [0, 0];
for await (const row of read.csv(path, { header: true, inferSchema: true, ...options }).rows()) {
  rows++;
  quantity += row.quantity;
}
console.log(JSON.stringify([[rows, quantity]]));
