import { datetimeWriteOptions } from '../formats/datetime-options.js';
import { custom, flag, text } from '../options/kinds.js';
import type { Option, OptionValues } from '../options/table.js';

export const warehouseDir = text('spark-warehouse', 'The directory in which tables are kept.');

const LOCAL_TIME = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?(?:Z|[+-]\d\d:\d\d)?)?$/;

function moment(doc: string): Option<string | undefined, Date | string> {
  return custom('a time such as 2024-01-31T08:30:00', undefined, doc, (input: Date | string) => {
    const time = input instanceof Date ? input.toJSON() : String(input);
    return LOCAL_TIME.test(time) ? time : undefined;
  });
}

/** The options that say which files a path stands for, for every file format. */
export const datasetReadOptions = {
  pathGlobFilter: text(undefined, 'Reads only the files whose name matches this glob, such as *.parquet.'),
  recursiveFileLookup: flag(false, 'Reads the files of subdirectories at every depth, and finds no partition columns.'),
  modifiedBefore: moment('Reads only the files last changed before this time. With no offset, it is in timeZone.'),
  modifiedAfter: moment('Reads only the files last changed after this time. With no offset, it is in timeZone.'),
  basePath: text(undefined, 'The directory below which name=value directories are columns. By default, each one read.'),
  ignoreInvalidPartitionPaths: flag(
    false,
    'Skips, with a warning, directories among partitions that are not partitions.',
  ),
  timeZone: datetimeWriteOptions.timeZone,
  warehouseDir,
};

/** With those of the file reader's options that also bear on listing. */
export type DatasetReadOptions = OptionValues<typeof datasetReadOptions> & {
  mergeSchema: boolean;
  ignoreMissingFiles: boolean;
};
