// Chooses the stripes, and the row groups in them, that a request needs.
import { columnRefs } from '../../../filter/inspect.js';
import type { ColumnRef, Predicate } from '../../../filter/predicate.js';
import { mightMatch } from '../../../filter/statistics.js';
import type { FooterPlan, FooterRequest } from '../../format.js';
import type { OrcReadOptions } from '../format.js';
import {
  Calendar,
  JAVA_WRITER,
  METADATA,
  STRIPE_STATISTICS,
  type StoredStatistics,
  type StripeInformation,
} from '../metadata.js';
import { decode } from '../protobuf.js';
import { type OrcColumn, withMembers } from './schema.js';
import { interpretStatistics, type Provenance } from './statistics.js';
import type { ChunkFormat } from './streams.js';
import { Stripe } from './stripe.js';
import type { Tail } from './tail.js';

/** Rows that start with a row group. */
interface Span {
  group: number;
  rows: number;
}

export interface StripePart {
  stripe: StripeInformation;
  spans: Span[];
  /** The root, with only the columns to read. */
  root: OrcColumn;
  chunks: ChunkFormat;
  hybridCalendar: boolean;
}

/** Whether some of `rows` might match, given the statistics of each column id. */
type Test = (rows: number, statisticsOf: (id: number) => StoredStatistics | undefined) => boolean;

function provenanceOf({ footer, writerVersion }: Tail): Provenance {
  const isJava = (footer.writer ?? JAVA_WRITER) === JAVA_WRITER;
  return { isJava, writerVersion, hybridCalendar: footer.calendar ? footer.calendar === Calendar.hybrid : isJava };
}

function findColumn(root: OrcColumn, { path }: ColumnRef): OrcColumn | undefined {
  let column: OrcColumn | undefined = root;
  for (const step of path) column = column?.children.find(({ name }) => name === step);
  return column;
}

function compileTest(filter: Predicate, root: OrcColumn, provenance: Provenance): Test {
  const columns = new Map(columnRefs(filter).map((ref) => [JSON.stringify(ref.path), findColumn(root, ref)]));
  return (rows, statisticsOf) =>
    mightMatch(filter, ({ path }) => {
      const column = columns.get(JSON.stringify(path));
      return column && interpretStatistics(column, statisticsOf(column.id), rows, provenance);
    });
}

function everyColumn(column: OrcColumn): OrcColumn[] {
  return [column, ...column.children.flatMap(everyColumn)];
}

function matchingSpans(stripe: Stripe, root: OrcColumn, rows: number, stride: number, test: Test): Span[] {
  const whole = [{ group: 0, rows }];
  const isIndexed = ({ id, kind }: OrcColumn): boolean =>
    stripe.has(id, 'rowIndex') || (kind === 'struct' && !stripe.has(id, 'present'));
  if (!everyColumn(root).every(isIndexed)) return whole;
  const groups = Math.ceil(rows / stride);
  const indexes = new Map<number, ReturnType<Stripe['rowIndex']>>();
  const indexOf = (id: number): ReturnType<Stripe['rowIndex']> => {
    if (!indexes.has(id)) indexes.set(id, stripe.rowIndex(id));
    return indexes.get(id) ?? [];
  };
  const spans: Span[] = [];
  for (let group = 0; group < groups; group++) {
    const groupRows = Math.min(stride, rows - group * stride);
    const matches = test(groupRows, (id) => indexOf(id)[group]?.statistics);
    if (indexes.size === 0 || [...indexes.values()].some(({ length }) => length < groups)) return whole;
    if (!matches) continue;
    const last = spans.at(-1);
    if (last && last.group * stride + last.rows === group * stride) last.rows += groupRows;
    else spans.push({ group, rows: groupRows });
  }
  return spans;
}

export function planStripes(
  tail: Tail,
  fileRoot: OrcColumn,
  { columns, filter }: FooterRequest,
  options: OrcReadOptions,
): FooterPlan<StripePart> {
  const { footer, source, chunks } = tail;
  const provenance = provenanceOf(tail);
  const wanted = new Set(columns);
  const root = withMembers(
    fileRoot,
    fileRoot.children.filter(({ name }) => wanted.has(name)),
  );
  const stride = footer.rowIndexStride ?? 0;
  const test = filter && compileTest(filter, fileRoot, provenance);
  const fileMatches = !test || test(tail.rows, (id) => footer.statistics?.[id]);
  const encodedStatistics = (test && fileMatches && source.readMessage(METADATA, tail.metadata).stripes) || [];

  function spansOf(stripe: Tail['stripes'][number]): Span[] {
    const { rows, index } = stripe;
    if (!test) return [{ group: 0, rows }];
    const encoded = encodedStatistics[index];
    const statistics = encoded && decode(STRIPE_STATISTICS, encoded, options.maxFooterBytes).columns;
    if (!fileMatches || !test(rows, (id) => statistics?.[id])) return [];
    return stride > 0 ? matchingSpans(new Stripe(source, stripe), root, rows, stride, test) : [{ group: 0, rows }];
  }

  const { hybridCalendar } = provenance;
  const parts = tail.stripes
    .map((stripe) => ({ stripe, spans: spansOf(stripe), root, chunks, hybridCalendar }))
    .filter(({ spans }) => spans.length > 0);
  const countGroups = (all: { rows: number }[]): number =>
    all.reduce((sum, { rows }) => sum + Math.ceil(rows / stride), 0);
  const pruning: FooterPlan<StripePart>['pruning'] = {
    stripes: { skipped: tail.stripes.length - parts.length, total: tail.stripes.length },
  };
  if (stride > 0) {
    const total = countGroups(tail.stripes);
    pruning['row groups'] = { skipped: total - countGroups(parts.flatMap(({ spans }) => spans)), total };
  }
  return { parts, pruning };
}
