// Which format a flag, a name or some first bytes stand for.
import { extname } from 'node:path';
import { findConnector, formats, sources } from '../api/registry.js';
import { codecOfPath } from '../codecs/names.js';
import type { GivenOptions } from '../options/table.js';

/** A format, and the options that the way it was named implies. */
export interface Choice {
  format: string;
  implied: GivenOptions;
}

const SEPARATORS: Record<string, string> = { '.tsv': '\t', '.tab': '\t', '.psv': '|' };

function choiceOfExtension(extension: string): Choice | undefined {
  const format = formats.find(({ extensions }) => extensions.includes(extension))?.name;
  return format ? { format, implied: extension in SEPARATORS ? [['sep', SEPARATORS[extension]]] : [] } : undefined;
}

/** `--from` and `--to` take a format's name, or one of its extensions such as `jsonl` or `tsv`. */
export function choiceOfFlag(name: string): Choice {
  const isName = [...formats, ...sources].some((connector) => connector.name === name.toLowerCase());
  return (!isName && choiceOfExtension(`.${name.toLowerCase()}`)) || { format: findConnector(name).name, implied: [] };
}

export function choiceOfPath(path: string): Choice | undefined {
  return choiceOfExtension(extname(codecOfPath(path)?.stem ?? path).toLowerCase());
}

/** What no format claims is taken for CSV, whose detection then says what is wrong with it. */
export function choiceOfHead(head: Uint8Array): Choice {
  const isWide = head.includes(0) || (head[0] >= 0xfe && head[1] >= 0xfe);
  // Without its zeros and its byte order mark, the ASCII of UTF-16 and UTF-32 can be recognised.
  const text = isWide ? head.filter((byte) => byte > 0 && byte < 0xfe) : head;
  const format = formats.find((each) => each.recognizes?.(each.text ? text : head));
  return { format: format?.name ?? 'csv', implied: [] };
}

/** The store that an argument is the address of. */
export function storeOf(place: string): string | undefined {
  return sources.find((source) => source.recognizes?.(place))?.name;
}
