import { flag } from '../../options/kinds.js';
import type { DatetimeSettings } from '../../schema/datetime/text.js';

/** The read options of every format that holds decimals as text. */
export const decimalReadOptions = {
  roundDecimals: flag(false, 'Whether a DECIMAL with more digits than its scale is rounded half up, not malformed.'),
};

/** How texts become values. A format's parsed options can be passed as they are. */
export interface ParseSettings extends DatetimeSettings {
  roundDecimals?: boolean;
  /** Words that floats may be spelt with, besides `NaN`, `Inf` and `Infinity`. */
  nanValue?: string;
  positiveInf?: string;
  negativeInf?: string;
}
