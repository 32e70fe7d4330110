// Numbers as Java lays them out, highest byte first. Cassandra's protocol and HBase's cells both use these forms.

export function integerBytes(value: number | bigint, width: number): Buffer {
  const bytes = Buffer.allocUnsafe(width);
  if (width === 8) bytes.writeBigInt64BE(BigInt.asIntN(64, BigInt(value)));
  else bytes.writeIntBE(Number(value), 0, width);
  return bytes;
}

export function floatBytes(value: number, width: 4 | 8): Buffer {
  const bytes = Buffer.allocUnsafe(width);
  if (width === 4) bytes.writeFloatBE(value);
  else bytes.writeDoubleBE(value);
  return bytes;
}

/** A BigInteger: two's complement in the fewest bytes. */
export function varintBytes(value: bigint): Buffer {
  const magnitude = value < 0n ? ~value : value;
  const width = (magnitude.toString(2).length >> 3) + 1;
  const digits = BigInt.asUintN(8 * width, value).toString(16);
  return Buffer.from(digits.padStart(2 * width, '0'), 'hex');
}

/** There must be at least one byte. */
function varintOf(bytes: Buffer): bigint {
  return BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString('hex')}`));
}

/** A BigDecimal: its scale in four bytes, then its unscaled value. */
export function decimalBytes(unscaled: bigint, scale: number): Buffer {
  return Buffer.concat([integerBytes(scale, 4), varintBytes(unscaled)]);
}

/** A BigDecimal's value as text such as `1999E-2`. There must be at least five bytes. */
export function decimalTextOf(bytes: Buffer): string {
  return `${varintOf(bytes.subarray(4))}E${-bytes.readInt32BE(0)}`;
}
