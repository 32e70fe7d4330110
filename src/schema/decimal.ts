// Decimals are stored unscaled: 19.99 as DECIMAL(4,2) is 1999n.

const DECIMAL_TEXT = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

/** Plain digits, with exactly `scale` of them after the point. */
export function formatDecimal(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/**
 * The unscaled value of text such as `-19.99` or `1.5E3`. Undefined when it is no number, is too large, or has
 * digits other than zero past `scale`; with `round`, those are rounded half up instead.
 */
export function parseDecimal(text: string, precision: number, scale: number, round = false): bigint | undefined {
  const match = DECIMAL_TEXT.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  if (whole === '' && fraction === '') return undefined;
  const digits = (whole + fraction).replace(/^0+/, '');
  if (digits === '') return 0n;
  const kept = digits.length - fraction.length + Number(exponent) + scale;
  if (kept > precision) return undefined;
  const dropped = digits.slice(Math.max(0, kept));
  if (!round && /[1-9]/.test(dropped)) return undefined;
  let magnitude = kept > 0 ? BigInt(digits.slice(0, kept).padEnd(kept, '0')) : 0n;
  if (kept >= 0 && dropped >= '5') {
    magnitude++;
    if (magnitude === 10n ** BigInt(precision)) return undefined;
  }
  return sign === '-' ? -magnitude : magnitude;
}
