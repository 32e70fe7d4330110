// Finds out whether a column of text is nearly all numbers, or nearly all dates.
import { COMMA, POINT } from '../ascii';
import { SPAN_BYTES, spanLength, spanStart } from '../parse/spans';
import { begin } from './cursor';
import { DAY_FIRST, respellDate } from './respell-dates';
import { respellNumber } from './respell-numbers';

/** Once the other texts outnumber the numbers and dates by this many, the rest are taken to be other texts too. */
const PATIENCE = 16;

function isNumber(span: usize, scratch: usize, decimalMark: u32): bool {
  begin(spanStart(span), spanLength(span), scratch);
  return respellNumber(decimalMark) != 0;
}

function startsWithDate(span: usize, scratch: usize): bool {
  begin(spanStart(span), spanLength(span), scratch);
  return respellDate(DAY_FIRST);
}

/** Stores four i32s: how many texts are numbers in some notation, dates, and neither, and the first row that is neither. */
export function countKinds(spans: usize, count: i32, scratch: usize, result: usize): void {
  let numbers = 0;
  let dates = 0;
  let others = 0;
  let firstOther = -1;
  for (let row = 0; row < count; row++, spans += SPAN_BYTES) {
    if (spanLength(spans) < 0) continue;
    if (isNumber(spans, scratch, POINT) || isNumber(spans, scratch, COMMA)) numbers++;
    else if (startsWithDate(spans, scratch)) dates++;
    else if (others++ == 0) firstOther = row;
    if (others > PATIENCE + numbers + dates) {
      others += count - row - 1;
      break;
    }
  }
  store<i32>(result, numbers);
  store<i32>(result, dates, 4);
  store<i32>(result, others, 8);
  store<i32>(result, firstOther, 12);
}
