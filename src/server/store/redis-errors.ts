import type { RedisServer } from './redis-server.ts'
import { markSetupError } from './store.ts'

/** The errors that waiting cannot cure, each with its fix. A pattern is matched against the code and the message. */
const setupMistakes: [pattern: RegExp, fix: string][] = [
  [/sentinel .* (WRONGPASS|NOAUTH)/, 'Check sentinelUsername and sentinelPassword.'],
  [/\b(WRONGPASS|NOAUTH)\b|ERR invalid password/, 'Check the user name and the password.'],
  [/DB index is out of range/, 'Choose a database that the server has.'],
  [
    /\b(CROSSSLOT|MOVED \d)|SELECT is not allowed in cluster mode/,
    'This is a node of a cluster. Start the URL with redis+cluster://, or pass an ioredis Cluster.',
  ],
  [/cluster support disabled/, 'This is not a cluster. Start the URL with redis://.'],
  [/it is a Sentinel/, "Write redis+sentinel://host:26379/name, with the primary's name."],
  [
    /No such master with that name|but got an invalid reply: null/,
    'The Sentinel has no primary of this name. Check the name in the URL.',
  ],
  [/sentinel .* unknown command ['`]sentinel/, 'This is not a Sentinel. List the addresses of the Sentinels.'],
  [/^\w*(CERTIFICATE_REQUIRED|BAD_CERTIFICATE|UNKNOWN_CA)/, 'Pass a client certificate as tls.cert and tls.key.'],
  [
    /^\w*(CERT|UNABLE_TO_VERIFY)/,
    "Check the server's certificate. For a private authority, pass tls.ca or set NODE_EXTRA_CA_CERTS.",
  ],
]

/** Returns how to fix the error, if the error shows a mistake in the set-up and not an outage. */
export function findFix({ code = '', message }: NodeJS.ErrnoException): string | undefined {
  return setupMistakes.find(([pattern]) => pattern.test(`${code} ${message}`))?.[1]
}

/**
 * Returns whether the server refused a command because it is a replica. In a script's error, Redis 6 puts the code in
 * the middle of the message.
 */
export function isReplicaError({ message }: Error): boolean {
  return /(^|-)(READONLY|MASTERDOWN) /.test(message)
}

/**
 * Creates an error from the cause's text alone, with the passwords hidden. The driver's errors include the arguments of
 * commands, and a server may echo those arguments.
 */
export function createRedisError({ label, secrets }: RedisServer, cause: NodeJS.ErrnoException): Error {
  const text = secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), cause.message || `${cause.code}`)
  const message = `Redis at ${label} is unavailable: ${text}`
  const fix = findFix(cause)
  return fix ? markSetupError(new Error(`${message}\n  Fix: ${fix}`)) : new Error(message)
}
