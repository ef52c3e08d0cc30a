import { readFileSync } from 'node:fs'
import type { ApiTable } from '../client/options.ts'

export const runtimeExports: string[] = [
  'CallError',
  'CallIssue',
  'CallResult',
  'CommonCode',
  'CallOptions',
  'ClientOptions',
  'SocketOptions',
  'SocketState',
  'SocketTransport',
]

const folders = { ts: '../../src/client/', js: '../../dist/client/' }

/** What takes the place of a part that an API has no use for. */
const standIns = {
  restore: {
    ts: 'const restore = (_plan: Plan, value: unknown, _plans: Plan[]): unknown => value\n',
    js: 'const restore = (_plan, value) => value\n',
  },
  csrf: {
    ts: 'const addCsrfToken = (_headers: Headers): void => {}\n',
    js: 'const addCsrfToken = () => {}\n',
  },
  files: {
    ts: 'const callWithFiles = (..._values: unknown[]): void => {}\nconst bodyOf = (json: string, _files: Blob[]): string => json\n',
    js: 'const callWithFiles = undefined\nconst bodyOf = (json) => json\n',
  },
  streams: {
    ts: 'const readStream = (..._values: unknown[]): void => {}\n',
    js: 'const readStream = () => {}\n',
  },
  unions: {
    ts: 'const chooseMember = (_plan: UnionPlan, _value: unknown, _plans: Plan[]): Plan => 0\n',
    js: 'const chooseMember = () => 0\n',
  },
}

/** Joins the parts of src/client that an API needs into one module, which exports only what a user needs. */
export function readRuntime(table: ApiTable, hasCsrfToken: boolean, language: 'ts' | 'js'): string {
  const read = (name: string): string =>
    readFileSync(new URL(`${folders[language]}${name}.${language}`, import.meta.url), 'utf8')

  const hasPlans = table.functions.some(([, entry]) => entry?.result || entry?.failures)
  // Text from a user's types cannot look like this, since its quotes would be escaped.
  const hasUnions = JSON.stringify(table).includes('{"union":')
  const restoring = hasPlans
    ? [read('containers'), hasUnions ? read('unions') : standIns.unions[language], read('restore')]
    : [standIns.restore[language]]

  return [
    read('plan'),
    ...restoring,
    hasCsrfToken ? read('csrf') : standIns.csrf[language],
    table.functions.some(([, entry]) => entry?.files) ? read('files') : standIns.files[language],
    table.functions.some(([, entry]) => entry?.stream) ? read('events') + read('streams') : standIns.streams[language],
    ...['stringify', 'call-error', 'options', 'request', 'batch', 'connect', 'socket-link', 'socket'].map(read),
  ]
    .join('\n')
    .replaceAll('\r\n', '\n')
    .replace(/^import [^;]*? from ['"].*\n+|^export \{\};\n/gm, '')
    .replace(/^export ((?:async )?\w+ ?\*? ?(\w+))/gm, (line, declaration, name) =>
      runtimeExports.includes(name) ? line : declaration,
    )
    .trim()
}
