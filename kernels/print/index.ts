export { failedNode, failedRow, printCsv } from './csv';
export { printJson, setJsonStyle } from './json';
export { printPattern } from './patterns';
export { printLines, printStrings } from './strings';
