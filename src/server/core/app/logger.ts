import { inspect } from 'node:util'

/** The logger that Kingpost writes to. A pino logger works without an adapter. */
export interface Logger {
  /** Logs a normal event, such as a request or the start of a shutdown. */
  info(fields: Record<string, unknown>, message: string): void
  /** Logs a problem that the developer should fix. */
  warn(fields: Record<string, unknown>, message: string): void
  /** Logs an unexpected error. The thrown value is in `fields.err`. */
  error(fields: Record<string, unknown>, message: string): void
}

/** Writes plain text, for a person at a terminal. */
export const readableLogger: Logger = {
  info: (_, message) => console.log(message),
  warn: (_, message) => console.error(`warning: ${message}`),
  error: ({ err }, message) => console.error(err === undefined ? message : `${message}\n${inspect(err)}`),
}

/** Writes one JSON object per line, for a log collector. */
export const jsonLogger: Logger = {
  info: (fields, message) => console.log(formatLine('info', fields, message)),
  warn: (fields, message) => console.error(formatLine('warn', fields, message)),
  error: (fields, message) => console.error(formatLine('error', fields, message)),
}

function formatLine(level: string, { err, ...fields }: Record<string, unknown>, msg: string): string {
  return JSON.stringify({ time: new Date(), level, msg, ...fields, ...(err !== undefined && { err: inspect(err) }) })
}
