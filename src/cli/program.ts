import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { EXIT } from './exit.js';
import { addInputFlags, addOutputFlags, addRunFlags, type Flags } from './flags.js';
import { hidePasswords } from './messages.js';
import type { Session } from './session.js';

const PLACES = `
An input or output is a file, a directory, a glob, a database URL, or - for stdin or stdout.
An output with a format's extension is one file. Any other is a directory in Spark's layout.`;

const CONVERT_EXAMPLES = `
Examples:
  rowrace convert orders.csv orders.parquet
  rowrace convert postgres://localhost/shop lake/orders --table orders --partition-by country
  rowrace convert 'logs/*.jsonl.gz' - --where "status >= 500" --select time,path --to csv
  curl -s "$URL" | rowrace convert - - --transform clean.mjs | head
  rowrace convert orders.csv shop.db --table orders --mode overwrite`;

const INSPECT_EXAMPLES = `
  rowrace show orders.parquet --where "country = 'NO'" --limit 5
  rowrace schema orders.csv --ddl
  rowrace options csv`;

const EXIT_STATUS = `
Exit status: 0 done, 1 failed, 2 wrong usage, 3 done but with malformed records that
neither a parse mode (-r mode=…) nor --rejects provided for.`;

type Action = (args: string[], flags: Flags, session: Session) => Promise<void>;

/** Loads a command only when it is run, so that no other command and no `--help` pays for it. */
function running(load: () => Promise<Action>): (args: string[], flags: Flags) => Promise<void> {
  return async (args, flags) => {
    const [{ Session }, action] = await Promise.all([import('./session.js'), load()]);
    const session = new Session(flags);
    await session.run(() => action([args].flat(), flags, session));
  };
}

export function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  const program = new Command('rowrace')
    .description(
      'Converts and inspects CSV, JSON, text, XML, Parquet, ORC, Arrow and databases, exactly and in flat memory.',
    )
    .version(version)
    .exitOverride()
    .configureOutput({
      outputError: (message, write) =>
        write(hidePasswords(message.replace(/^error:/, 'rowrace:').replace(/\n(?=.)/, ' '))),
    })
    .addHelpText('after', [PLACES, CONVERT_EXAMPLES + INSPECT_EXAMPLES, EXIT_STATUS].join('\n'));

  const convert = program
    .command('convert')
    .description('copy rows from the inputs to the output')
    .usage('INPUT... OUTPUT [flags]')
    .argument('<places...>')
    .addHelpText('after', [PLACES, CONVERT_EXAMPLES, EXIT_STATUS].join('\n'));
  addRunFlags(addOutputFlags(addInputFlags(convert)))
    .option('--spark <master>', 'run on a Spark cluster, such as spark://host:7077')
    .action(running(async () => (await import('./convert.js')).convert));

  const inspect = (name: 'show' | 'schema' | 'count' | 'explain', description: string, example: string): Command =>
    addRunFlags(addInputFlags(program.command(name)))
      .description(description)
      .usage('INPUT... [flags]')
      .argument('<inputs...>')
      .addHelpText('after', `\nExample:\n  rowrace ${name} ${example}`)
      .optionsGroup('Printing:')
      .action(running(async () => (await import('./inspect.js'))[name]));
  inspect('show', 'print the first rows as a table: 20, or as many as --limit says', 'orders.parquet --limit 5').option(
    '--truncate <width>',
    'cut cells at this width, or never if 0; the default is 20, or what fits a terminal',
    Number,
  );
  inspect('schema', 'print the columns and their types', 'orders.csv --ddl').option(
    '--ddl',
    'as text that --schema takes',
  );
  inspect('count', 'print the number of rows', 'lake/orders --where "total > 100"');
  inspect('explain', 'print what would be read, pushed down, skipped and detected', 'export.csv');

  program
    .command('options')
    .description("list a format's read and write options")
    .argument('<format>')
    .option('--plugin <module...>', 'load a connector')
    .action(running(async () => (await import('./options-list.js')).listOptions));
  return program;
}

export async function runProgram(): Promise<void> {
  try {
    await createProgram().parseAsync();
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
  }
}
