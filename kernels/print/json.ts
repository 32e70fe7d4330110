// The lead of each member of a nested value starts with a comma, and the opening bracket is written over the first.
import { BACKSLASH, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from '../ascii';
import { putHex } from './binaries';
import { isPresent, Kind, Node, offsetAt } from './node';
import { putByte, putText } from './output';
import { putScalar } from './scalars';

const REPLACEMENT: u32 = 0xfffd;
/** The word `null`, first letter lowest. */
const NULL: u32 = 0x6c6c756e;
/** The letters that stand for the characters 8 to 13: b, t, n, none, f and r. */
const CONTROL_LETTERS: u64 = 0x7266006e7462;

let skipsNulls = false;
/** A mask of the bytes outside ASCII that are escaped: all or none. */
let escapedHighBytes: i32 = 0;

export function setJsonStyle(ignoreNullFields: bool, asciiOnly: bool): void {
  skipsNulls = ignoreNullFields;
  escapedHighBytes = asciiOnly ? 0xffff : 0;
}

function putCodeUnit(out: usize, unit: u32): usize {
  return putHex(putByte(putByte(out, BACKSLASH), 0x75), unit, 4, 0x41);
}

function putEscape(out: usize, code: u32): usize {
  if (code > 0xffff) return putCodeUnit(putCodeUnit(out, 0xd7c0 + (code >> 10)), 0xdc00 + (code & 0x3ff));
  let letter: u32 = code == QUOTE || code == BACKSLASH ? code : 0;
  if (code - 8 < 6) letter = <u8>(CONTROL_LETTERS >> <u64>((code - 8) * 8));
  return letter == 0 ? putCodeUnit(out, code) : putByte(putByte(out, BACKSLASH), letter);
}

function putString(out: usize, at: usize, end: usize): usize {
  out = putByte(out, QUOTE);
  while (true) {
    const bytes = v128.load(at);
    v128.store(out, bytes);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)), i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH)));
    const special = i8x16.bitmask(v128.or(marks, i8x16.lt_u(bytes, i8x16.splat(0x20))));
    const plain = <usize>ctz(special | (i8x16.bitmask(bytes) & escapedHighBytes) | 0x10000);
    if (plain >= end - at) return putByte(out + (end - at), QUOTE);
    at += plain;
    out += plain;
    if (plain == 16) continue;

    let code: u32 = load<u8>(at++);
    if (code >= 0x80) {
      let missing = <i32>clz(~code << 24) - 1;
      const isLead = missing >= 1 && missing <= 3;
      code &= 0x3f >> missing;
      for (; missing > 0 && at < end && (load<u8>(at) & 0xc0) == 0x80; missing--) {
        code = (code << 6) | (load<u8>(at++) & 0x3f);
      }
      if (!isLead || missing > 0 || code > 0x10ffff) code = REPLACEMENT;
    }
    out = putEscape(out, code);
  }
}

function close(start: usize, out: usize, node: Node, opening: u32): usize {
  store<u8>(start, opening);
  // In ASCII each closing bracket comes two after its opening one.
  return out == start ? putByte(start + 1, opening + 2) : putText(out, node.words);
}

function putStruct(start: usize, node: Node, row: usize): usize {
  let out = start;
  for (let at = node.firstChild; at != 0; at = changetype<Node>(at).nextSibling) {
    const member = changetype<Node>(at);
    if (skipsNulls && !isPresent(member, row)) continue;
    const lead = member.lead;
    out = inline.always(putJson(putText(out, lead), member, row));
  }
  return close(start, out, node, OPEN_OBJECT);
}

/** Prints an array's elements, or a map's keys and values in turn. */
function putItems(start: usize, node: Node, row: usize): usize {
  let out = start;
  for (let item = offsetAt(node, row), end = offsetAt(node, row + 1); item < end; item++) {
    for (let at = node.firstChild; at != 0; at = changetype<Node>(at).nextSibling) {
      out = putJson(putText(out, changetype<Node>(at).lead), changetype<Node>(at), item);
    }
  }
  return close(start, out, node, node.kind == Kind.Array ? OPEN_ARRAY : OPEN_OBJECT);
}

export function putJson(out: usize, node: Node, row: usize): usize {
  if (!inline.always(isPresent(node, row))) {
    store<u32>(out, NULL);
    return out + 4;
  }
  const kind = node.kind;
  if (kind < Kind.Date) return putScalar(out, node, row);
  if (kind < Kind.String) return putByte(putScalar(putByte(out, QUOTE), node, row), QUOTE);
  if (kind == Kind.String) {
    return putString(out, node.values + offsetAt(node, row), node.values + offsetAt(node, row + 1));
  }
  return kind == Kind.Struct ? putStruct(out, node, row) : putItems(out, node, row);
}

/** Prints each row of a struct after its lead, with the text `ending` after it. */
export function printJson(out: usize, root: usize, rows: usize, ending: usize): usize {
  const node = changetype<Node>(root);
  for (let row: usize = 0; row < rows; row++) out = putText(putStruct(putText(out, node.lead), node, row), ending);
  return out;
}
