// A driver's error as one of ours, with advice and with no password.
import { printable, RowraceError } from '../../errors.js';

const MAX_REASON_LENGTH = 600;

export type Advice = [symptom: RegExp, advice: string];

const COMMON_ADVICE: Advice[] = [
  [/ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH/, 'check that the server is running at this address'],
  [/authenticat|unauthorized|password|access denied for user/i, 'check the user and the password'],
  [
    /ECONNRESET|EPIPE|hang up|^aborted$|\bterminat|(connection|socket)\b.* (lost|closed)\b|considered as DOWN/i,
    'the connection was lost, so run the job again',
  ],
];

interface DriverError {
  message?: string;
  code?: string;
  /** PostgreSQL's second lines. */
  detail?: string;
  hint?: string;
  where?: string;
  odbcErrors?: { message: string }[];
}

export interface Server {
  /** The address as messages show it. */
  label: string;
  /** Passwords, which no message may show. */
  secrets?: (string | undefined)[];
}

function textOf(error: unknown): string {
  const { message, code, detail, hint, where, odbcErrors } = (error ?? {}) as DriverError;
  const lines = odbcErrors?.length
    ? odbcErrors.map((entry) => entry.message)
    : [message || code || error, detail, hint, where];
  return lines
    .flatMap(
      (line) =>
        String(line ?? '')
          .trim()
          .replace(/\.$/, '') || [],
    )
    .join('; ');
}

/** As typed, and as a URL has it. Only text that has passed through UTF-8 is sure to be escapable. */
function spellingsOf(secret: string | undefined): string[] {
  return secret ? [secret, encodeURIComponent(Buffer.from(secret).toString())] : [];
}

/** `otherAdvice` is for the faults that only some drivers have. */
export function databaseError(error: unknown, { label, secrets = [] }: Server, ...otherAdvice: Advice[]): RowraceError {
  if (error instanceof RowraceError) return error;
  const said = textOf(error);
  const safe = secrets.flatMap(spellingsOf).reduce((text, secret) => text.replaceAll(secret, '***'), said);
  const advice = [...COMMON_ADVICE, ...otherAdvice].find(([symptom]) => symptom.test(said))?.[1];
  const reason = printable(safe.slice(0, MAX_REASON_LENGTH)) + (advice ? `; ${advice}` : '');
  return new RowraceError('DATABASE_ERROR', reason, { path: label, cause: safe === said ? error : undefined });
}
