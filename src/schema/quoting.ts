// How SQL quotes names and text.

export function doubleQuoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function backticked(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** Safe only where a backslash is a plain character, or the text holds none. */
export function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
