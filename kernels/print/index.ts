export { failedNode, failedRow, printCsv } from './csv';
export { printJson, setJsonStyle } from './json';
export { printLines, printStrings } from './strings';
