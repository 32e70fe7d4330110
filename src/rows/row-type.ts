// The grammar of `ddl.ts` again, for the compiler. Each step gives `[what it read, the text after it]`, or `false`.
import type { Row } from './row.js';

/**
 * The rows of a schema written as a literal: `RowOf<'id BIGINT NOT NULL, tags ARRAY<STRING>'>` is
 * `{ id: bigint; tags: (string | null)[] | null }`. Any other string gives `Row`.
 */
export type RowOf<Ddl extends string> = Ddl extends unknown
  ? IsLiteral<Ddl> extends true
    ? Whole<Uppercase<Trim<Ddl>> extends `STRUCT${infer Rest}` ? Wrapped<Ddl, Trim<Rest>> : Fields<Ddl>>
    : Row
  : never;

/** Only a literal makes a key that is required. */
type IsLiteral<Text extends string> = Record<never, never> extends Record<Text, 1> ? false : true;

type Wrapped<Ddl extends string, AfterStruct> = AfterStruct extends `<${string}` ? Type<Ddl> : Fields<Ddl>;

type Whole<Parsed> = Parsed extends [infer Value, infer Rest extends string]
  ? Trim<Rest> extends ''
    ? Value
    : Row
  : Row;

type Values<Names extends string, Value> = { [Name in Names]: Value };

type Scalars = Values<'VOID', null> &
  Values<'BOOLEAN', boolean> &
  Values<'TINYINT' | 'BYTE' | 'SMALLINT' | 'SHORT' | 'INT' | 'INTEGER' | 'UTINYINT' | 'USMALLINT' | 'UINT', number> &
  Values<'FLOAT16' | 'FLOAT' | 'REAL' | 'DOUBLE', number> &
  Values<'BIGINT' | 'LONG' | 'UBIGINT', bigint> &
  Values<'STRING' | 'CHAR' | 'VARCHAR' | 'DECIMAL' | 'DEC' | 'NUMERIC' | 'DATE' | 'TIME' | 'UUID', string> &
  Values<'BINARY', Uint8Array> &
  Values<'TIMESTAMP' | 'TIMESTAMP_LTZ' | 'TIMESTAMP_NTZ', Date>;

type Space = ' ' | '\n' | '\r' | '\t';
type Trim<Text extends string> = Text extends `${Space}${infer Rest}` ? Trim<Rest> : Text;
type Skip<Text extends string, Mark extends string> = Trim<Text> extends `${Mark}${infer Rest}` ? Rest : Text;

type Word<Text extends string> = WordFrom<Trim<Text>, ''>;
type WordFrom<Text extends string, Read extends string> = Text extends `${infer Next}${infer Rest}`
  ? Next extends Space | ',' | ':' | '<' | '>' | '(' | "'" | '"'
    ? [Read, Text]
    : WordFrom<Rest, `${Read}${Next}`>
  : [Read, Text];

/** The text after a keyword, or `false`. */
type After<Text, Keyword extends string> = Text extends string
  ? Word<Text> extends [infer Read extends string, infer Rest]
    ? Uppercase<Read> extends Keyword
      ? Rest
      : false
    : false
  : false;

/** Reads up to a closing mark. A doubled mark stands for one. */
type Quoted<Text, Mark extends string, Read extends string = ''> = Text extends `${infer Part}${Mark}${infer Rest}`
  ? Rest extends `${Mark}${infer More}`
    ? Quoted<More, Mark, `${Read}${Part}${Mark}`>
    : [`${Read}${Part}`, Rest]
  : false;

type Name<Text extends string> = Trim<Text> extends `\`${infer Rest}` ? Quoted<Rest, '`'> : Word<Text>;

type Type<Text extends string> =
  Word<Text> extends [infer Read extends string, infer Rest extends string] ? Named<Uppercase<Read>, Rest> : false;

type Named<Kind, Text extends string> = Kind extends keyof Scalars
  ? [Scalars[Kind], Trim<Text> extends `(${string})${infer Rest}` ? Rest : Text]
  : Kind extends 'ARRAY'
    ? ArrayType<Type<Skip<Text, '<'>>>
    : Kind extends 'MAP'
      ? MapType<Type<Skip<Text, '<'>>>
      : Kind extends 'STRUCT'
        ? StructType<Skip<Text, '<'>>
        : false;

type ArrayType<Parsed> = Parsed extends [infer Element, infer Rest extends string]
  ? [(Element | null)[], Skip<Rest, '>'>]
  : false;

type MapType<Parsed> = Parsed extends [infer Key, infer Text extends string]
  ? Type<Skip<Text, ','>> extends [infer Value, infer Rest extends string]
    ? [Map<Key, Value | null>, Skip<Rest, '>'>]
    : false
  : false;

type StructType<Text extends string> =
  Trim<Text> extends `>${infer Rest}`
    ? [Record<string, never>, Rest]
    : Fields<Text> extends [infer Members, infer Rest extends string]
      ? [Members, Skip<Rest, '>'>]
      : false;

type Nullability<Parsed> = Parsed extends [infer Value, infer Text extends string]
  ? After<After<Text, 'NOT'>, 'NULL'> extends infer Rest extends string
    ? [Value, SkipComment<Rest>]
    : [Value | null, SkipComment<Text>]
  : false;

type SkipComment<Text extends string> =
  After<Text, 'COMMENT'> extends infer Comment extends string
    ? Trim<Comment> extends `${infer Mark}${infer Inside}`
      ? Quoted<Inside, Mark> extends [string, infer Rest extends string]
        ? Rest
        : Text
      : Text
    : Text;

type Entry = [name: string, value: unknown];

type Fields<Text extends string, Entries extends Entry = never> =
  Name<Text> extends [infer Key extends string, infer Typed extends string]
    ? Nullability<Type<Skip<Typed, ':'>>> extends [infer Value, infer Rest extends string]
      ? Trim<Rest> extends `,${infer More}`
        ? Fields<More, Entries | [Key, Value]>
        : [{ [Each in Entries | [Key, Value] as Each[0]]: Each[1] }, Rest]
      : false
    : false;
