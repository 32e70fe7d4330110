// A node stands for one place in the records: a column, a member of a struct, or the elements of an array.
// It is a row of 32-bit slots, whose offsets `Slot` in src/formats/json/kernel.ts mirrors.
import { QUOTE } from '../ascii';
import { SPAN_BYTES, setSpan, spanLength, spanStart } from '../parse/spans';
import { arenaTop, reserve, stop, TOO_MANY_COLUMNS, trim } from './arena';
import { unescape } from './strings';
import { colonEnd, skipSpace, stringEnd, stringStop } from './tokens';

/** The kinds of value that the node has met, when inferring; those that it takes, when decoding. */
export const KINDS: usize = 0;
/** A vector of spans, null until set. */
export const SPANS: usize = 4;
export const CAPACITY: usize = 8;
/** How many spans were appended, for a node that is not indexed by its parent's position. */
export const COUNT: usize = 12;
/** The node of an array's elements, or of a map's values. */
export const ELEMENT: usize = 16;
export const MAP_KEY: usize = 20;
/** An object's members are a list, newest first. */
export const LAST_MEMBER: usize = 24;
export const EARLIER_MEMBER: usize = 28;
/** A span. */
const NAME: usize = 32;
/** What `classifySpans` gives for the node's numbers. */
export const SEEN: usize = 40;
export const INTEGER_DIGITS: usize = 44;
export const SCALE: usize = 48;
/** Not 0 when a value of a kind that the node does not take was marked as failed. */
export const HAS_MISFITS: usize = 52;
/** How many values each value of the node makes in the columns, those inside arrays and maps aside. */
export const WEIGHT: usize = 56;
/** Bit n is set for a short number with n digits before its point, and bit 16 + n for one with n after it. */
export const SHORT_NUMBERS: usize = 60;
/** The members that last came first in this object, and after this member. */
export const LIKELY_FIRST: usize = 64;
export const LIKELY_NEXT: usize = 68;
/** A span of how the key was last written: all the bytes between the comma or brace and the value. */
export const SPELLING: usize = 72;
const PARENT: usize = 80;
const SAME_BUCKET: usize = 84;
/** The spans that the vector has room for. Those past its capacity are untouched, and so take no memory. */
const ROOM: usize = 88;
const NODE_BYTES: usize = 92;

/** A vector doubles up to this many spans, and then grows by as many. */
const LARGE_VECTOR: usize = 1 << 16;
const BUCKETS: u32 = 8192;
const key = memory.data(8, 8);

let buckets: usize = 0;
let room = 0;
/** The guess of a node that has none yet. Its spelling is a byte that UTF-8 does not have. */
let nobody: usize = 0;
/** Stands for every key that there is no room for, and is never guessed. */
let stranger: usize = 0;
let refusesStrangers = false;

export function get(node: usize, slot: usize): usize {
  return load<usize>(node + slot);
}

export function set(node: usize, slot: usize, value: usize): void {
  store<usize>(node + slot, value);
}

export function newNode(): usize {
  const node = reserve(NODE_BYTES);
  memory.fill(node, 0, NODE_BYTES);
  set(node, LIKELY_FIRST, nobody);
  set(node, LIKELY_NEXT, nobody);
  return node;
}

/** Forgets all nodes. After `maxKeys` new keys, another halts the kernel if `refuse`, and is otherwise skipped. */
export function resetNodes(maxKeys: i32, refuse: bool): void {
  buckets = reserve(BUCKETS * 4);
  memory.fill(buckets, 0, BUCKETS * 4);
  room = maxKeys;
  refusesStrangers = refuse;
  nobody = newNode();
  setSpan(nobody + SPELLING, memory.data<u8>([0xff]), 1);
  stranger = newNode();
}

function bucketOf(parent: usize, name: usize, length: i32): usize {
  let hash = <u64>parent;
  for (let done = 0; done < length; done += 8) {
    const word = load<u64>(name + done) << (<u64>(max(0, done + 8 - length) * 8));
    hash = (rotl<u64>(hash, 29) ^ word) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 32;
  }
  return buckets + <usize>((hash * 0x9e3779b97f4a7c15) >> 51) * 4;
}

export function addMember(parent: usize, name: usize, length: i32): usize {
  const node = newNode();
  const bucket = bucketOf(parent, name, length);
  setSpan(node + NAME, name, length);
  set(node, PARENT, parent);
  set(node, SAME_BUCKET, load<u32>(bucket));
  store<u32>(bucket, <u32>node);
  set(node, EARLIER_MEMBER, get(parent, LAST_MEMBER));
  set(parent, LAST_MEMBER, node);
  return node;
}

/** Whether the text at `at` starts with that of `span`. It reads no further than 16 bytes past a difference. */
function startsWith(at: usize, span: usize): bool {
  let text = spanStart(span);
  let length = spanLength(span);
  while (true) {
    const same = ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(text))));
    if (same >= length) return true;
    if (same < 16) break;
    at += 16;
    text += 16;
    length -= 16;
  }
  return false;
}

function memberNamed(parent: usize, name: usize, length: i32): usize {
  for (let node: usize = load<u32>(bucketOf(parent, name, length)); node != 0; node = get(node, SAME_BUCKET)) {
    const fits = get(node, PARENT) == parent && spanLength(node + NAME) == length;
    if (fits && inline.always(startsWith(name, node + NAME))) return node;
  }
  if (room-- > 0) return addMember(parent, name, length);
  if (refusesStrangers) stop(TOO_MANY_COLUMNS);
  return stranger;
}

/** Points `span` at the text of the key that starts at `at`, and gives the start of its value, or 0. */
export function readKey(span: usize, at: usize, isName: bool): usize {
  if (load<u8>(at++) != QUOTE) return 0;
  let end = inline.always(stringStop(at));
  if (load<u8>(end) == QUOTE) setSpan(span, at, <i32>(end++ - at));
  else {
    end = stringEnd(end);
    if (end == 0) return 0;
    unescape(span, at, end - 1, isName);
  }
  return colonEnd(end);
}

/** Whether the key at `at`, just after a brace or comma, is written as `node`'s last was, in up to 32 bytes. */
export function isSpelledAt(node: usize, at: usize): bool {
  const text = spanStart(node + SPELLING);
  const low = i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(text)));
  const high = i8x16.bitmask(i8x16.eq(v128.load(at, 16), v128.load(text, 16)));
  return ctz(~(low | (high << 16))) >= spanLength(node + SPELLING);
}

/**
 * Finds the node of the key at `at`, or gives 0. The key then is the node's spelling.
 * `guess` is the address of the slot that did not predict it, and will next time.
 */
export function lookUpMember(parent: usize, guess: usize, at: usize): usize {
  let node = load<usize>(guess);
  if (inline.always(startsWith(at, node + SPELLING))) return node;
  const value = readKey(key, skipSpace(at), true);
  if (value == 0) return 0;
  node = memberNamed(parent, spanStart(key), spanLength(key));
  setSpan(node + SPELLING, at, <i32>(value - at));
  if (node != stranger) store<usize>(guess, node);
  return node;
}

function makeRoom(node: usize, capacity: usize): void {
  const old = get(node, SPANS);
  // A vector that nothing follows grows where it is. One that moves leaves its memory behind, so it must move seldom.
  const isLast = old + get(node, ROOM) * SPAN_BYTES == arenaTop();
  if (isLast) trim(old);
  const room = isLast || capacity < LARGE_VECTOR ? capacity : 3 * capacity;
  const spans = reserve(<u64>room * SPAN_BYTES);
  if (spans != old) memory.copy(spans, old, get(node, CAPACITY) * SPAN_BYTES);
  set(node, SPANS, spans);
  set(node, ROOM, room);
}

function growSpans(node: usize, capacity: usize): void {
  if (capacity > get(node, ROOM)) makeRoom(node, capacity);
  const used = get(node, CAPACITY) * SPAN_BYTES;
  memory.fill(get(node, SPANS) + used, 0xff, capacity * SPAN_BYTES - used);
  set(node, CAPACITY, capacity);
}

/** The address of a node's span. It is stale once a later span has been asked for. */
export function spanAt(node: usize, index: usize): usize {
  if (index >= get(node, CAPACITY)) growSpans(node, index + min(index, LARGE_VECTOR) + 4);
  return get(node, SPANS) + index * SPAN_BYTES;
}

/** Takes the next position of a node that is appended to. */
export function nextIndex(node: usize): usize {
  const index = get(node, COUNT);
  set(node, COUNT, index + 1);
  return index;
}
