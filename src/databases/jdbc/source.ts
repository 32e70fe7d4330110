import type { Source } from '../../streams/contract.js';
import { dialectOfUrl } from './address.js';
import { jdbcReadOptions, jdbcWriteOptions } from './options.js';

export const jdbcSource: Source = {
  name: 'jdbc',
  readOptions: jdbcReadOptions,
  writeOptions: jdbcWriteOptions,
  recognizes: (address) => /^jdbc:/i.test(address) || dialectOfUrl(address) !== undefined,
  module: new URL('./index.js', import.meta.url).href,
};
