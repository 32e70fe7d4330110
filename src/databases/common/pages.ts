// Servers count a page in rows or cells. To keep it bounded in bytes, each is sized by the one before.

const PAGE_BYTES = 1 << 20;

export const FIRST_PAGE_SIZE = 100;

/** `bytes` is what the last page, of `size`, came to. */
export function nextPageSize(size: number, bytes: number, maxSize: number): number {
  return Math.max(1, Math.min(maxSize, Math.floor((size * PAGE_BYTES) / bytes)));
}
