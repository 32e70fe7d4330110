// Every printer takes the address to write at and gives the address after what it wrote. It may leave up to 32 bytes
// of rubbish beyond that, and read as far beyond its input. The host reserves room for the longest possible output.

export function putByte(out: usize, byte: u32): usize {
  store<u8>(out, byte);
  return out + 1;
}

export function putBytes(out: usize, start: usize, length: usize): usize {
  v128.store(out, v128.load(start));
  for (let done: usize = 16; done < length; done += 16) v128.store(out + done, v128.load(start + done));
  return out + length;
}

export function lengthOf(text: usize): usize {
  return load<u32>(text);
}

export function putText(out: usize, text: usize): usize {
  return inline.always(putBytes(out, text + 4, lengthOf(text)));
}

/** The text that follows `text` in a row of them. */
export function nextText(text: usize): usize {
  return text + 4 + lengthOf(text);
}
