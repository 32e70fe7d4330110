// Prints docs/options.md from the option tables: npm run docs
import { commonReadOptions, commonWriteOptions } from '#dist/api/options.js';
import { formats, sources } from '#dist/api/registry.js';
import { describeOptions } from '#dist/options/describe.js';
import { datasetWriteOptions } from '#dist/sinks/options.js';
import { datasetReadOptions } from '#dist/sources/options.js';
import { anyTextReadOptions, anyTextWriteOptions, fileReadOptions } from '#dist/streams/options.js';

const code = (text) => `\`${text}\``;

function table(heading, options) {
  const rows = describeOptions(options).map(({ names, takes, default: value, doc }) =>
    [names.map(code).join(', '), takes, value === undefined ? '' : code(value), doc]
      .map((cell) => cell.replaceAll('|', '\\|'))
      .join(' | '),
  );
  if (rows.length === 0) return '';
  return `\n| ${heading} | Takes | Default | Effect |\n|---|---|---|---|\n${rows.map((row) => `| ${row} |\n`).join('')}`;
}

function section(title, readOptions, writeOptions) {
  return `\n## ${title}\n${table('To read', readOptions)}${table('To write', writeOptions)}`;
}

const textFormats = formats.filter(({ text }) => text).map(({ name }) => name);
const sections = [
  section('Every read and write', commonReadOptions, commonWriteOptions),
  section('Every file format', { ...fileReadOptions, ...datasetReadOptions }, datasetWriteOptions),
  section(`The text formats: ${textFormats.join(', ')}`, anyTextReadOptions, anyTextWriteOptions),
  ...[...formats, ...sources].map(({ name, readOptions, writeOptions }) => section(name, readOptions, writeOptions)),
];

process.stdout.write(`# Options

<!-- Generated from the option tables by "npm run docs". -->

Set an option with \`.option(key, value)\`, in a shorthand's last argument, or with \`-r\` and \`-w\` on the command line. Names
ignore letter case, and every value may be given as text. A key that no format knows is an error; one that belongs to another
format, or that only Spark needs, is accepted and has no effect.
${sections.join('')}`);
