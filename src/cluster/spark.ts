// A Spark application: spark-submit runs driver.py, which takes requests over a socket that only this user can open.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, rmSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { quietly } from '../backpressure/ordered.js';
import { type ErrorCode, fileError, printable, RowraceError } from '../errors.js';
import type { RunContext } from '../streams/contract.js';
import type { Cluster, Round, SharedPath } from './contract.js';
import type { SparkOptions } from './index.js';

const DRIVER = fileURLToPath(new URL('./driver.py', import.meta.url));
const TASK_PROGRAM = fileURLToPath(new URL('./task-main.js', import.meta.url));
/** How long Spark may take to stop by itself. */
const STOP_MS = 8000;
const LOG_LINES_SHOWN = 6;
const MAX_LINE_SHOWN = 400;
const ROUTINE_LINE = /^\s*(at |\.\.\. \d+ more|File "|[~^]+$|$)| INFO /;
const STARVED = 'Initial job has not accepted any resources';

/** `lacks` says what a worker is missing, and `error` is Spark's own account of a failure. */
type Reply = Round | { lacks: { code: ErrorCode; reason: string; path?: string } } | { error: string };

function findSparkSubmit(): string {
  const { SPARK_HOME, PATH = '' } = process.env;
  const directories = SPARK_HOME ? [join(SPARK_HOME, 'bin')] : PATH.split(delimiter).filter(Boolean);
  const found = directories.map((directory) => join(directory, 'spark-submit')).find(existsSync);
  if (found) return found;
  const where = SPARK_HOME ? 'in $SPARK_HOME/bin' : 'on the PATH';
  const advice = "install the cluster's version of Spark here, and set SPARK_HOME to it";
  throw new RowraceError('MISSING_DEPENDENCY', `there is no spark-submit ${where}; ${advice}`);
}

function excerpt(lines: string[]): string {
  return lines.map((line) => printable(line.trim().slice(0, MAX_LINE_SHOWN))).join(' | ');
}

export class SparkCluster implements Cluster {
  readonly #directory: string;
  readonly #server: Server;
  readonly #process: ChildProcess;
  readonly #context: RunContext;
  readonly #log: string[] = [];
  readonly #exited: Promise<unknown>;
  readonly #connected: Promise<{ socket: Socket; replies: AsyncIterator<string> }>;
  #socket: Socket | undefined;
  /** Whether the driver has answered all that it was asked. */
  #isIdle = false;

  private constructor(directory: string, server: Server, child: ChildProcess, conf: object, context: RunContext) {
    this.#directory = directory;
    this.#server = server;
    this.#process = child;
    this.#context = context;
    for (const input of [child.stdout, child.stderr]) {
      if (input) createInterface({ input }).on('line', (line) => this.#note(line));
    }
    this.#exited = once(child, 'close').catch((error: Error) => this.#note(error.message));
    this.#connected = quietly(
      once(server, 'connection').then(([socket]: Socket[]) => {
        this.#socket = socket;
        this.#stopListening();
        socket.write(`${JSON.stringify({ conf, node: process.execPath, program: TASK_PROGRAM })}\n`);
        // A broken socket means that the driver has died, which its exit reports.
        const lines = createInterface({ input: socket.on('error', () => {}) }).on('error', () => {});
        return { socket, replies: lines[Symbol.asyncIterator]() };
      }),
    );
  }

  /** It does not wait for Spark to be up. `stop` must follow. */
  static async start(options: SparkOptions, context: RunContext): Promise<SparkCluster> {
    const { master, conf = {} } = options ?? {};
    if (typeof master !== 'string' || !/^[^\s\0-][^\0]*$/.test(master)) {
      throw new RowraceError('BAD_USAGE', "a job on Spark needs the cluster's master, such as spark://host:7077");
    }
    const command = findSparkSubmit();
    let directory: string | undefined;
    try {
      directory = await mkdtemp(join(tmpdir(), 'rowrace-spark-'));
      const address = join(directory, 'socket');
      const server = createServer().listen(address);
      await once(server, 'listening');
      const args = ['--master', master, '--deploy-mode', 'client', '--name', 'rowrace', DRIVER, address];
      // In a process group of its own, its shell, its JVM and its Python can be stopped together.
      const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'], detached: true });
      const settings = Object.fromEntries(Object.entries(conf).map(([key, value]) => [key, String(value)]));
      return new SparkCluster(directory, server, child, settings, context);
    } catch (error) {
      if (directory) await rm(directory, { recursive: true, force: true });
      throw fileError(error, tmpdir());
    }
  }

  async check(paths: SharedPath[]): Promise<void> {
    await this.#ask({ call: 'check', paths });
  }

  run(job: string, tasks: string[], directory: string): Promise<Round> {
    return this.#ask({ call: 'run', job, tasks, directory });
  }

  /** The driver stops Spark when its socket closes, which is also what happens if this process is killed. */
  async stop(): Promise<void> {
    this.#stopListening();
    this.#socket?.destroy();
    if (!this.#isIdle) this.#kill('SIGTERM');
    const timer = setTimeout(() => this.#kill('SIGKILL'), STOP_MS);
    await this.#exited;
    clearTimeout(timer);
  }

  #stopListening(): void {
    this.#server.close();
    rmSync(this.#directory, { recursive: true, force: true });
  }

  async #ask(request: object): Promise<Round> {
    this.#isIdle = false;
    const reply = await this.#unlessAborted(Promise.race([this.#exchange(request), this.#died()]));
    this.#isIdle = true;
    if ('lacks' in reply) throw new RowraceError(reply.lacks.code, printable(reply.lacks.reason), reply.lacks);
    if (!('error' in reply)) return reply;
    const lines = reply.error.split('\n').filter((line) => !ROUTINE_LINE.test(line));
    const reason = `Spark failed the job: ${excerpt(lines.slice(0, LOG_LINES_SHOWN))}`;
    const advice = "check the master's address, and the cluster's logs";
    throw new RowraceError('CLUSTER_ERROR', `${reason}; ${advice}`, { cause: new Error(reply.error) });
  }

  async #exchange(request: object): Promise<Reply> {
    const { socket, replies } = await this.#connected;
    socket.write(`${JSON.stringify(request)}\n`);
    const line = await replies.next().catch(() => undefined);
    return line?.value === undefined ? this.#died() : JSON.parse(line.value);
  }

  async #died(): Promise<never> {
    await this.#exited;
    const advice = "check the master's address, and that this machine has Java and Python";
    throw new RowraceError('CLUSTER_ERROR', `spark-submit ended early, saying: ${excerpt(this.#log)}; ${advice}`);
  }

  #unlessAborted<Result>(work: Promise<Result>): Promise<Result> {
    const { signal } = this.#context;
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal.reason);
      if (signal.aborted) abort();
      signal.addEventListener('abort', abort);
      work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
    });
  }

  #note(line: string): void {
    if (line.includes(STARVED)) {
      this.#context.warn({ message: 'waiting for Spark, which has no worker with enough free cores and memory' });
    }
    if (!ROUTINE_LINE.test(line) && this.#log.push(line) > LOG_LINES_SHOWN) this.#log.shift();
  }

  #kill(signal: NodeJS.Signals): void {
    const { pid, stdout } = this.#process;
    try {
      if (pid !== undefined && !stdout?.closed) process.kill(-pid, signal);
    } catch {
      // It has just ended.
    }
  }
}
