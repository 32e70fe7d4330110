import type { ConnectionOptions } from 'node:tls';
import { resolveOptions } from '../../options/table.js';
import type { ServerAddress } from '../common/address.js';
import { readPem } from '../common/pem.js';
import { type Settings, sslMode } from './options.js';

interface Tls {
  mode: NonNullable<Settings['sslmode']>;
  options: ConnectionOptions;
}

/** Reads libpq's TLS settings from the options, else the URL, else the variables that start with `prefix`. */
export async function tlsOf(settings: Settings, { properties }: ServerAddress, prefix?: string): Promise<Tls> {
  const variable = (name: string): string | undefined => prefix && process.env[prefix + name.toUpperCase()];
  const setting = (name: 'sslrootcert' | 'sslcert' | 'sslkey' | 'sslpassword'): string | undefined =>
    settings[name] ?? properties.get(name) ?? variable(name);
  const modeOfFlag = (flag: unknown): string | undefined =>
    flag === undefined ? undefined : /^(false|0)$/i.test(String(flag)) ? 'disable' : 'verify-full';
  const word =
    settings.sslmode ??
    modeOfFlag(settings.ssl) ??
    properties.get('sslmode') ??
    properties.get('ssl-mode') ??
    modeOfFlag(properties.get('ssl') ?? properties.get('usessl')) ??
    (variable('sslmode') || undefined);
  const [ca, cert, key] = await Promise.all(
    [setting('sslrootcert'), setting('sslcert'), setting('sslkey')].map(readPem),
  );
  let mode = resolveOptions({ sslmode: sslMode }, [['sslmode', word]]).sslmode ?? (ca ? 'require' : 'prefer');
  if (mode === 'require' && ca) mode = 'verify-ca';
  const options: ConnectionOptions = { ca, cert, key, passphrase: setting('sslpassword') };
  options.rejectUnauthorized = mode.startsWith('verify');
  if (mode === 'verify-ca') options.checkServerIdentity = () => undefined;
  return { mode, options };
}
