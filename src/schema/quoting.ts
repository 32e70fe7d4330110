// The two ways in which SQL quotes a name.

export function doubleQuoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function backticked(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}
