// Compiled, never run: each line fails to compile when its row type is wrong.
import { mapRows, type Row, type RowOf, read } from '#dist/index.js';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type Holds<Check extends true> = Check;

type Ten<P extends string> =
  `${P}0 INT, ${P}1 INT, ${P}2 INT, ${P}3 INT, ${P}4 INT, ${P}5 INT, ${P}6 INT, ${P}7 INT, ${P}8 INT, ${P}9 INT`;
type Fifty<P extends string> = `${Ten<`${P}a`>}, ${Ten<`${P}b`>}, ${Ten<`${P}c`>}, ${Ten<`${P}d`>}, ${Ten<`${P}e`>}`;

export type Checks = [
  Holds<Same<RowOf<'id BIGINT NOT NULL, name STRING'>, { id: bigint; name: string | null }>>,
  Holds<Same<RowOf<'\n  a: int not  null ,\n\tb Decimal( 12, 2 )\n'>, { a: number; b: string | null }>>,
  Holds<Same<RowOf<'d DATE NOT NULL, t TIMESTAMP_NTZ(9) NOT NULL'>, { d: string; t: Date }>>,
  Holds<Same<RowOf<'b BINARY(4) NOT NULL, ok BOOLEAN NOT NULL, v VOID'>, { b: Uint8Array; ok: boolean; v: null }>>,
  Holds<Same<RowOf<'tags ARRAY<ARRAY<STRING>> NOT NULL'>, { tags: ((string | null)[] | null)[] }>>,
  Holds<Same<RowOf<'m MAP<INT, DECIMAL(4,2)>, n INT'>, { m: Map<number, string | null> | null; n: number | null }>>,
  Holds<Same<RowOf<'s STRUCT<a: LONG NOT NULL, b: REAL> NOT NULL'>, { s: { a: bigint; b: number | null } }>>,
  Holds<Same<RowOf<'struct<a:int>'>, { a: number | null }>>,
  Holds<Same<RowOf<'structure INT, struct INT'>, { structure: number | null; struct: number | null }>>,
  Holds<Same<RowOf<'`a, ``b` INT NOT NULL'>, { 'a, `b': number }>>,
  Holds<Same<RowOf<"a INT NOT NULL COMMENT 'it''s, b INT', c INT NOT NULL">, { a: number; c: number }>>,
  Holds<Same<RowOf<`${Fifty<'a'>}, ${Fifty<'b'>}, ${Fifty<'c'>}, ${Fifty<'d'>}`>['de9'], number | null>>,
  Holds<Same<RowOf<string>, Row>>,
  Holds<Same<RowOf<`id INT, ${string}`>, Row>>,
  Holds<Same<RowOf<`${string} INT`>, Row>>,
  Holds<Same<RowOf<'id BIGNIT'>, Row>>,
  Holds<Same<RowOf<''>, Row>>,
];

for await (const row of read.schema('id BIGINT NOT NULL, name STRING').csv('in.csv').where('id > 1').rows()) {
  row.id satisfies bigint;
  // @ts-expect-error: it may be null
  row.name satisfies string;
  // @ts-expect-error: there is no such column
  row.other;
}

mapRows((row) => (row.id % 2n ? { ...row, odd: true } : null));
mapRows(async (row: RowOf<'id INT NOT NULL'>) => [{ next: row.id + 1 }]);
// @ts-expect-error: the function must return something
mapRows(() => {});
