// Filters a file of the numbers below COUNT by a list of them all: in-list.js FILE COUNT
import { strictEqual } from 'node:assert';
import { read } from '../../dist/bundle/index.js';

const [path, count] = [process.argv[2], Number(process.argv[3])];
const list = Array.from({ length: count }, (_, number) => number);
strictEqual(await read.schema('id BIGINT').csv(path).where(`id IN (${list})`).count(), count);
