// Splits CSV into a table of spans, which the parsers of kernels/parse then convert a column at a time.
export * from '../parse/index';
export { countKinds } from './count-kinds';
export { setLimits, setMarks, setQuoting, setRules } from './dialect';
export { respellDates } from './respell-dates';
export { respellNumbers } from './respell-numbers';
export { tokenize } from './tokenize';
