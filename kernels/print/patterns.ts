// Dates and timestamps by a pattern. The host has printed every text that each part of the pattern can have, so a
// step here only picks one by a quantity such as the month.
import { civilDate, floorDivide, nanosOf, putNanos, SECONDS_PER_DAY, secondsOf } from './datetimes';
import { isPresent, Kind, Node, offsetAt } from './node';
import { putText } from './output';

/** As in `src/formats/print/patterns.ts`. Each counts from 0; Constant and Fraction are never set, and stay 0. */
enum Quantity {
  Constant,
  Year,
  Month,
  Day,
  DayOfYear,
  Weekday,
  Hour,
  Minute,
  Second,
  Offset,
  Fraction,
}

class Step {
  quantity: Quantity;
  /** How many texts there are, or how many digits a fraction has. */
  count: u32;
  texts: usize;
  /** The distance from one text to the next. */
  stride: u32;
}

const QUANTITIES = memory.data(64, 4);
const QUARTER_HOUR = 900;
/** Offsets are counted in quarters of an hour from -18:00. */
const WESTMOST = 72;

function set(quantity: Quantity, value: i32): void {
  store<i32>(QUANTITIES + (quantity << 2), value);
}

function setDate(days: i64): void {
  const date = civilDate(days);
  const year = <u32>(date >> 32);
  const month = <u32>date >> 16;
  const day = <u32>date & 0xffff;
  const isLeap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
  set(Quantity.Year, year);
  set(Quantity.Month, month - 1);
  set(Quantity.Day, day - 1);
  // 367 / 12 days to a month is right for all of them, when February is given 30.
  set(Quantity.DayOfYear, (367 * month - 362) / 12 - (month > 2 ? 2 - <u32>isLeap : 0) + day - 1);
  set(Quantity.Weekday, <i32>(days - inline.always(floorDivide(days, 7)) * 7));
}

/** Gives the nanoseconds. */
function setTimestamp(ticks: i64, nanosPerTick: i32, offset: i32): u32 {
  const seconds = secondsOf(ticks, nanosPerTick);
  const days = inline.always(floorDivide(seconds + offset, SECONDS_PER_DAY));
  const ofDay = <u32>(seconds + offset - days * SECONDS_PER_DAY);
  setDate(days);
  set(Quantity.Hour, ofDay / 3600);
  set(Quantity.Minute, (ofDay / 60) % 60);
  set(Quantity.Second, ofDay % 60);
  set(Quantity.Offset, offset % QUARTER_HOUR == 0 ? offset / QUARTER_HOUR + WESTMOST : -1);
  return nanosOf(ticks, nanosPerTick, seconds);
}

/** As `printStrings`, but gives 0 when a step has no text for some value. */
export function printPattern(
  start: usize,
  column: usize,
  rows: usize,
  offsets: usize,
  steps: usize,
  count: usize,
): usize {
  const node = changetype<Node>(column);
  let out = start;
  store<u32>(offsets, 0);
  // A date is at midnight.
  setTimestamp(0, 1, 0);
  for (let row: usize = 0; row < rows; row++) {
    if (isPresent(node, row)) {
      let nanos: u32 = 0;
      if (node.kind == Kind.Date) setDate(load<i32>(node.values + (row << 2)));
      else {
        const offset = node.offsets == 0 ? 0 : <i32>offsetAt(node, row);
        nanos = setTimestamp(load<i64>(node.values + (row << 3)), node.detail, offset);
      }
      if (load<u32>(QUANTITIES + (Quantity.Year << 2)) > 9999) return 0;
      for (let at = steps; at < steps + count * offsetof<Step>(); at += offsetof<Step>()) {
        const step = changetype<Step>(at);
        const index = load<u32>(QUANTITIES + (step.quantity << 2));
        if (index >= step.count) return 0;
        const text = step.texts + index * step.stride;
        out =
          step.quantity == Quantity.Fraction
            ? putNanos(out, nanos) - 9 + step.count
            : inline.always(putText(out, text));
      }
    }
    store<u32>(offsets + (row << 2), out - start, 4);
  }
  return out;
}
