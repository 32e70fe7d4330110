// A cursor that reads one value and writes another spelling of it.
import { dropBlanks, isDigit, skipBlanks } from '../parse/spans';

export let at: usize = 0;
export let end: usize = 0;
export let out: usize = 0;

export function begin(start: usize, length: i32, target: usize): void {
  at = skipBlanks(start, start + length);
  end = dropBlanks(at, start + length);
  out = target;
}

/** The next byte, or 0 at the end. */
export function peek(): u32 {
  return at < end ? load<u8>(at) : 0;
}

export function skip(bytes: i32): void {
  at += bytes;
}

export function take(byte: u32): bool {
  if (peek() != byte) return false;
  at++;
  return true;
}

export function put(byte: u32): void {
  store<u8>(out++, byte);
}

/** Copies a run of digits, and gives its length. */
export function copyDigits(): i32 {
  const start = at;
  while (isDigit(peek())) put(load<u8>(at++));
  return <i32>(at - start);
}

export function copyRest(): void {
  while (at < end) put(load<u8>(at++));
}
