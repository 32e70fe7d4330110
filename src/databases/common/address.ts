import { RowraceError } from '../../errors.js';

/** Where a server is and who logs in. What is undefined is left to the driver's defaults. */
export interface ServerAddress {
  host?: string;
  port?: number;
  database?: string;
  user?: string;
  password?: string;
  /** The URL's query, with names in lower case. */
  properties: Map<string, string>;
  /** The URL without its login and its query: safe to show. */
  label: string;
}

const LOCATION = String.raw`(?:\[(?<ipv6>[^\]]+)\]|(?<host>[^:/?@]*))(?::(?<port>\d{1,5}))?(?:/(?<database>[^?@]*))?`;
// The login is tried last, and may hold anything: passwords are often pasted in without being escaped.
const SERVER_URL = new RegExp(
  String.raw`^(?<scheme>[a-z:]+)//(?:(?<user>[^:/?]*)(?::(?<password>.*?))?@)??(?<location>${LOCATION})(?:\?(?<query>.*))?$`,
  'is',
);

function decode(part: string | undefined): string | undefined {
  try {
    return part ? decodeURIComponent(part) : undefined;
  } catch {
    return part;
  }
}

/** The user and the password of `login` override the URL's. */
export function parseServerUrl(url: string, login: Pick<ServerAddress, 'user' | 'password'>): ServerAddress {
  const parts = SERVER_URL.exec(url.replace(/^(jdbc:postgresql:)(?!\/\/)/i, '$1///'))?.groups;
  if (!parts) {
    throw new RowraceError('BAD_OPTION', 'option url is not of the form scheme://user:password@host:port/database');
  }
  const properties = new Map<string, string>();
  for (const [, name, value] of (parts.query ?? '').matchAll(/([^&=]+)=([^&]*)/g)) {
    properties.set(name.toLowerCase(), decode(value) ?? '');
  }
  const port = properties.get('port') ?? parts.port;
  return {
    host: properties.get('host') ?? parts.ipv6 ?? decode(parts.host),
    port: port === undefined ? undefined : Number(port),
    database: decode(parts.database) ?? properties.get('dbname'),
    user: login.user ?? properties.get('user') ?? decode(parts.user),
    password: login.password ?? properties.get('password') ?? decode(parts.password),
    properties,
    label: `${parts.scheme}//${parts.location}`,
  };
}
