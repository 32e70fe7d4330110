// Reads a range of keys through the gateway's scanners.
import { FIRST_PAGE_SIZE, nextPageSize } from '../common/pages.js';
import { briefly } from '../common/upload.js';
import type { CellSet, Gateway } from './gateway.js';
import { END, type KeyRange, keyAfter } from './key-ranges.js';

/** The most of a key that goes into a URL. */
const MAX_PROBE_BYTES = 512;
/** What the gateway answers for a scanner that it, or the region server, has forgotten. */
const EXPIRED = [400, 404, 410, 500];

export type Row = CellSet['Row'][number];

interface ScanRequest {
  /** More properties of the gateway's scanner model. */
  model: object;
  /** The most cells in a page. */
  pageCells: number;
}

function base64Of(hex: string): string {
  return Buffer.from(hex, 'hex').toString('base64');
}

export function hexOf(base64: string): string {
  return Buffer.from(base64, 'base64').toString('hex');
}

/**
 * Gives whole rows, a page at a time.
 *
 * The gateway reports a scan that failed as one that has ended, and a scanner expires behind a slow consumer. So the
 * last row that a scanner gave, which may lack cells, is read again by another, until one has nothing after it.
 */
export async function* scanRange(
  gateway: Gateway,
  [start, end]: KeyRange,
  request: ScanRequest,
): AsyncGenerator<Row[]> {
  for (let from = start; ; ) {
    let held: Row | undefined;
    let hasAdvanced = false;
    for await (const page of pagesOf(gateway, [from, end], request, () => hasAdvanced)) {
      if (page[0].key === held?.key) page[0].Cell = [...held.Cell, ...page[0].Cell];
      else if (held) page.unshift(held);
      held = page.pop();
      if (page.length === 0) continue;
      hasAdvanced = true;
      from = keyAfter(hexOf((page.at(-1) as Row).key));
      yield page;
    }
    if (hasAdvanced) continue;
    await checkServed(gateway, from);
    if (held) yield [held];
    return;
  }
}

/** Unlike a scan, a get fails aloud when its region is down. */
async function checkServed(gateway: Gateway, key: string): Promise<void> {
  const row = keyAfter(key.slice(0, 2 * MAX_PROBE_BYTES)).replace(/../g, '%$&');
  await gateway.call('GET', `multiget?row=${encodeURIComponent(row)}`, undefined, [404]);
}

/** While `mayExpire`, a scanner that has expired just ends. */
async function* pagesOf(
  gateway: Gateway,
  [start, end]: KeyRange,
  { model, pageCells }: ScanRequest,
  mayExpire: () => boolean,
): AsyncGenerator<Row[]> {
  const range = { startRow: base64Of(start), endRow: end === END ? '' : base64Of(end) };
  const { location = '' } = await gateway.call('PUT', 'scanner', { ...model, ...range, maxVersions: 1 });
  // Only the id is taken, since behind a proxy the location may name another host.
  const path = `scanner/${encodeURIComponent(location.slice(location.lastIndexOf('/') + 1))}`;
  try {
    for (let cells = Math.min(FIRST_PAGE_SIZE, pageCells); ; ) {
      const { body, bytes } = await gateway.call<CellSet>(
        'GET',
        `${path}?c=${cells}`,
        undefined,
        mayExpire() ? EXPIRED : [],
      );
      if (!body?.Row?.length) return;
      yield body.Row;
      cells = nextPageSize(cells, bytes, pageCells);
    }
  } finally {
    await briefly(gateway.send('DELETE', path));
  }
}
