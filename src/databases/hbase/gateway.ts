// One table behind HBase's REST gateway, spoken to in JSON.
import { once } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import { text } from 'node:stream/consumers';
import { quote, RowraceError } from '../../errors.js';
import type { RunContext } from '../../streams/contract.js';
import { parseServerUrl } from '../common/address.js';
import { Link } from '../common/link.js';
import { required } from '../common/options.js';
import { readPem } from '../common/pem.js';
import type { SharedOptions } from './source.js';

const DEFAULT_PORT = 8080;
const TABLE_NAME = /^(?:\w+:)?[\p{L}\p{N}_][\p{L}\p{N}_.-]*$/u;

interface Reply<Body> {
  status: number;
  location: string | undefined;
  /** Undefined unless the status is 200 and there is one. */
  body: Body | undefined;
  bytes: number;
}

/** Every key, column and value is base64. */
export interface CellSet {
  Row: { key: string; Cell: { column: string; $: string; timestamp?: number }[] }[];
}

/** The other properties are the attributes of the table, or of the family. */
export interface TableSchema {
  ColumnSchema: { name: string }[];
  [attribute: string]: unknown;
}

export interface Region {
  name: string;
  startKey: string;
}

export class Gateway {
  readonly link: Link;
  readonly #transport: typeof http | typeof https;
  readonly #settings: http.RequestOptions;
  readonly #tablePath: string;

  /** Its connections are closed when the run ends. */
  static async open(options: SharedOptions, table: string | undefined, context: RunContext): Promise<Gateway> {
    return new Gateway(options, required(table, 'table', 'orders'), await readPem(options.sslrootcert), context);
  }

  private constructor(options: SharedOptions, table: string, ca: Buffer | undefined, context: RunContext) {
    const url = required(options.url, 'url', 'hbase://host:8080').replace(/^hbase\+/i, '');
    const { host, port, user, password, database: prefix, label } = parseServerUrl(url, options);
    const scheme = /^(hbase|https?):/i.exec(url)?.[1].toLowerCase();
    if (!scheme || !host) throw new RowraceError('BAD_OPTION', 'option url is not of the form hbase://host:port');
    if (!TABLE_NAME.test(table)) {
      throw new RowraceError('BAD_OPTION', `option table takes letters, digits, and any of _ . -, not ${quote(table)}`);
    }
    this.link = new Link(`${label.replace(/\/$/, '')}/${table}`, password, context.signal);
    this.#transport = scheme === 'https' ? https : http;
    this.#tablePath = encodeURI(`/${prefix ?? ''}/${table}`.replace(/\/+/g, '/'));
    const agent = new this.#transport.Agent({ keepAlive: true, ca });
    context.defer(async () => agent.destroy());
    this.#settings = {
      agent,
      host,
      port: port ?? (scheme === 'hbase' ? DEFAULT_PORT : undefined),
      auth: user === undefined ? undefined : `${user}:${password ?? ''}`,
      timeout: options.queryTimeout * 1000,
      // The last is what a gateway that guards against forged requests asks for.
      headers: { accept: 'application/json', 'content-type': 'application/json', 'x-xsrf-header': '1' },
    };
  }

  /** `path` follows the table's. A status that is neither a success nor `expected` is an error. */
  async send<Body>(method: string, path: string, content?: object, expected: number[] = []): Promise<Reply<Body>> {
    const request = this.#transport.request({ ...this.#settings, method, path: `${this.#tablePath}/${path}` });
    let failure: Error | undefined;
    request.on('error', (error) => (failure = error));
    request.on('timeout', () =>
      request.destroy(new Error('the gateway did not answer in time; raise option queryTimeout')),
    );
    request.end(content && JSON.stringify(content));
    const [response] = (await once(request, 'response')) as [http.IncomingMessage];
    const reply = await text(response).catch((error) => Promise.reject(failure ?? error));
    const status = response.statusCode as number;
    if (status >= 300 && !expected.includes(status)) {
      const said = reply
        .replace(/<[^<>]*>/g, ' ')
        .replace(/\s+/g, ' ')
        .trim();
      throw new Error(`the gateway answered ${status} ${response.statusMessage}: ${said}`);
    }
    return {
      status,
      location: response.headers.location,
      body: status === 200 ? parse(reply) : undefined,
      bytes: reply.length,
    };
  }

  /** As `send`, but it is given up when the run is, and its errors are ours. */
  call<Body>(...args: Parameters<Gateway['send']>): Promise<Reply<Body>> {
    return this.link.call(() => this.send<Body>(...args));
  }

  /** Undefined when there is no such table. */
  async schema(): Promise<TableSchema | undefined> {
    const { status, body } = await this.call<TableSchema>('GET', 'schema', undefined, [404]);
    if (status === 404 || Array.isArray(body?.ColumnSchema)) return body;
    throw this.link.explain(notGateway());
  }

  /** The first region's name also tells this table from any other, since it holds the time of its making. */
  async regions(): Promise<Region[]> {
    return (await this.call<{ Region: Region[] }>('GET', 'regions')).body?.Region ?? [];
  }
}

function notGateway(): Error {
  return new Error("the reply is not that of HBase's REST gateway; check option url");
}

function parse<Body>(reply: string): Body | undefined {
  try {
    return reply === '' ? undefined : JSON.parse(reply);
  } catch {
    throw notGateway();
  }
}
