import { datetimeWriteOptions } from '../formats/datetime-options.js';
import { byteSize, choice, flag, integer, real } from '../options/kinds.js';
import type { OptionValues } from '../options/table.js';
import { warehouseDir } from '../sources/options.js';

/** The options of `save()` and `saveAsTable()`, for every file format. */
export const datasetWriteOptions = {
  partitionOverwriteMode: choice(
    ['static', 'dynamic'],
    'static',
    'What mode overwrite replaces: the whole directory (static), or only the partitions that get rows (dynamic).',
  ),
  maxRecordsPerFile: integer(0, 'Starts a new file after exactly this many rows. 0 is no limit.'),
  maxBytesPerFile: byteSize(0, 'Starts a new file as one nears this size on disk. 0 is no limit.', { min: 0 }),
  maxSecondsPerFile: real(0, 'Closes a file this long after its first row, even if no more come. 0 is no limit.', {
    max: 2_000_000,
  }),
  commitEachFile: flag(false, 'Publishes each file as it closes, for an endless stream. A failure keeps those files.'),
  maxPartitions: integer(100_000, 'The most partition directories that one write may fill.', { min: 1 }),
  timeZone: datetimeWriteOptions.timeZone,
  warehouseDir,
};

export type DatasetWriteOptions = OptionValues<typeof datasetWriteOptions>;
