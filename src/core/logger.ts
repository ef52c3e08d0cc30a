import { inspect } from 'node:util'

/** Where Kingpost reports. A pino logger fits as it is. */
export interface Logger {
  info(fields: Record<string, unknown>, message: string): void
  warn(fields: Record<string, unknown>, message: string): void
  error(fields: Record<string, unknown>, message: string): void
}

export const consoleLogger: Logger = {
  info: (_, message) => console.log(message),
  warn: (_, message) => console.error(`warning: ${message}`),
  error: ({ err }, message) => console.error(err === undefined ? message : `${message}\n${inspect(err)}`),
}
