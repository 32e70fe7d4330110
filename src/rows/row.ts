/** A row as a plain object. */
// biome-ignore lint/suspicious/noExplicitAny: values of a schema known only at run time must be usable without casts
export type Row = Record<string, any>;
