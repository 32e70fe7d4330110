// The library's messages name options and builder calls. A person at a shell needs flags.
import { OPTION_FLAGS } from './flags.js';

const CALLS: [call: RegExp, flag: string][] = [
  [/^\.mode\(['"](\w+)['"]\)$/, '--mode $1'],
  [/^\.(schema|select|where|mode|limit|distinct|repartition)\(\)$/, '--$1'],
  [/^\.(partition|bucket|sort)By\(\)$/, '--$1-by'],
  [/^\.format\(\)$/, '--from'],
  [/^\.saveAsTable\(\)$/, '--to-table'],
  [/^\.save\(\)$/, 'an OUTPUT that ends in /'],
  [/^\.saveFile\(\)$/, "an OUTPUT with a format's extension"],
  [/^\.load\(\)$/, 'INPUT'],
  [/^\.(decode|encode)\(\)$/, '-'],
];

/** A user's text in quotes is matched first, so that it is left as it is. */
const PHRASE = /"[^"]*"|\.[a-zA-Z]+\((?:['"]\w+['"])?\)|\b[Oo]ption ([a-zA-Z][\w.]*\w)(=?)/g;

/** `flagOf` says whether an option is set by `-r` or `-w`, and gives undefined for a word that names none. */
export function inFlags(message: string, flagOf: (option: string) => string | undefined): string {
  return message.replace(PHRASE, (phrase, option: string | undefined, equals: string) => {
    if (option === undefined) {
      const [call, flag] = CALLS.find(([pattern]) => pattern.test(phrase)) ?? [];
      return call && flag ? phrase.replace(call, flag) : phrase;
    }
    if (Object.hasOwn(OPTION_FLAGS, option)) return OPTION_FLAGS[option] + (equals && ' ');
    const flag = flagOf(option);
    return flag ? `${flag} ${option}${equals}` : phrase;
  });
}

/** For text that may echo an argument: a URL's password, or an option's. */
export function hidePasswords(text: string): string {
  return text.replace(/(:\/\/[^\s:/@]*:)\S*@/g, '$1***@').replace(/\b((?:ssl)?password|pwd)=[^\s&;'"]+/gi, '$1=***');
}
