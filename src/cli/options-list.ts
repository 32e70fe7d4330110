import { optionTables } from '../api/options.js';
import { findConnector } from '../api/registry.js';
import { describeOptions, type OptionDescription } from '../options/describe.js';
import type { Flags } from './flags.js';
import { choiceOfFlag } from './formats.js';
import type { Session } from './session.js';

const INDENT = '      ';
const MAX_WIDTH = 100;

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(INDENT + word);
  }
  return lines;
}

function entry({ names: [name, ...aliases], takes, default: value, doc }: OptionDescription, width: number): string[] {
  const also = aliases.length > 0 ? `  (also ${aliases.join(', ')})` : '';
  return [`  ${name}${value === undefined ? '' : `=${value}`}${also}`, ...wrap(`${doc} Takes ${takes}.`, width)];
}

export async function listOptions([name]: string[], _: Flags, session: Session): Promise<void> {
  const connector = findConnector(choiceOfFlag(name).format);
  const width = Math.min(session.stdout.columns || MAX_WIDTH, MAX_WIDTH);
  const sections = (['read', 'write'] as const).map((direction) => {
    const { own, ...around } = optionTables(connector, direction);
    const options = describeOptions(Object.assign({ ...own }, ...Object.values(around).reverse(), own));
    const heading = `Options to ${direction} ${connector.name} (-${direction[0]} KEY=VALUE), with their defaults:`;
    return [heading, ...options.flatMap((option) => entry(option, width))].join('\n');
  });
  await session.print(`${sections.join('\n\n')}\n`);
}
