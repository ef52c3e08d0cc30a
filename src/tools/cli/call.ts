import { openAsBlob, statSync } from 'node:fs'
import { basename } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { FetchRequest } from '../../adapters/fetch/request.ts'
import { parseName } from '../../contract/codec/field-names.ts'
import { createFields, type FieldValue } from '../../contract/codec/fields.ts'
import { describeIssue, type Issue } from '../../contract/codec/invalid.ts'
import { parseJsonSafely } from '../../contract/codec/safe-parse.ts'
import { StartError } from '../../contract/start-error.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import { Exchange, type IncomingRequest } from '../../server/core/call/exchange.ts'
import { isFailure } from '../../server/core/call/failure.ts'
import { openFileBody } from '../../server/core/call/file-body.ts'
import { invoke } from '../../server/core/call/invoke.ts'
import type { FailureOutcome, Outcome } from '../../server/core/call/outcome.ts'
import type { Input } from '../../server/core/input/input.ts'
import { listInputNames } from '../../server/core/input/input-names.ts'
import { addSentField, getInputType } from '../../server/core/input/sent-fields.ts'
import { iterateStream } from '../../server/core/streams/iterate-stream.ts'
import type { Stream } from '../../server/core/streams/stream.ts'
import { decodeBody, parseJson } from '../../server/transports/body/body.ts'
import { type Command, readHeaderFlags, UsageError } from './command.ts'
import { loadEntry } from './load-entry.ts'

export const call: Command = {
  summary: 'Call one function, with no server, and print its result as JSON.',
  usage: 'ENTRY FUNCTION [VALUE | NAME=VALUE]... [--json TEXT] [--header LINE]',
  details: `Values are read by their declared types, as in a query string:
  kingpost call math.ts sum 78 45
  kingpost call app.ts todos.add title=Milk
  kingpost call app.ts todos.add '{"title":"Milk"}'
  kingpost call app.ts todos.add --json - < todo.json
  kingpost call app.ts photos.add photo=@cat.jpg
  kingpost call app.ts reports.get 2026 > report.pdf

The command loads \`.env\`. The result goes to standard output, and a failure to standard error. Put \`--\`
before a value that starts with a dash and is not a number.

If the function takes a file, \`name=@path\` sends that file, with the type that its extension implies.
To pass such a function text that starts with \`@\`, use --json. If the function returns a \`File\` or a
\`Response\`, only the bytes are printed, and the exit code is 0 whatever the response's status.

Standard input may be UTF-8 or UTF-16. For another charset, add a header:
  kingpost call app.ts todos.add --json - --header 'Content-Type: application/json; charset=cp1252'`,
  flags: {
    json: { value: 'TEXT', help: 'The arguments as a JSON array or object. With -, from standard input.' },
    header: { value: 'LINE', help: "A request header, such as 'Authorization: Bearer abc'. May be repeated." },
  },
  takesMoreArguments: true,
  loadsDotEnv: true,

  async run(line) {
    const [name, ...args] = line.moreArguments
    if (name === undefined) throw new UsageError(`Name a function. To list them: kingpost routes ${line.entry}`)

    const { app, service } = await loadEntry(line.entry, { dev: true })
    const endpoint = service.endpoints.get(name)
    if (!endpoint)
      throw new StartError(`There is no function named ${name}. To list them: kingpost routes ${line.entry}`)

    const request = new FetchRequest(
      new Request('http://localhost/', { method: 'POST', headers: readHeaderFlags(line) }),
    )
    const input = await readInput(endpoint, args, line.value('json'), request)
    await service.environment.open()
    const exchange = new Exchange(request, service.environment, true)
    const outcome = await invoke(endpoint, exchange, input)

    await printResult(outcome, exchange).finally(() => app.close())
    if (outcome.kind === 'failure') throw new StartError(describeFailure(outcome))
    return 0
  },
}

async function printResult(outcome: Outcome, exchange: Exchange): Promise<void> {
  if (outcome.kind === 'value') console.log(JSON.stringify(parseJsonSafely(outcome.json), null, 2))
  if (outcome.kind === 'stream') await print(streamLines(outcome.stream))
  if (outcome.kind === 'file') await print(openFileBody(outcome, exchange) ?? []).finally(outcome.release)
}

async function* streamLines(stream: Stream): AsyncGenerator<string> {
  // Waiting on a topic keeps no handle open, so without a timer Node would exit.
  const keepAlive = setInterval(() => {}, 60_000)
  try {
    yield* iterateStream(
      stream,
      (json) => `${json}\n`,
      (failure) => new StartError(describeFailure(failure)),
    )
  } finally {
    clearInterval(keepAlive)
  }
}

async function print(source: AsyncIterable<unknown> | Iterable<unknown>): Promise<void> {
  try {
    await pipeline(source, process.stdout, { end: false })
  } catch (error) {
    // EPIPE means that a reader such as `head` has read enough.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error
  }
}

/** Reads one argument. As in curl, `@photo.jpg` stands for that file, but only if the function takes a file. */
async function readValue(text: string, { takesFile }: Endpoint): Promise<FieldValue> {
  if (!takesFile || !text.startsWith('@')) return text

  const path = text.slice(1)
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw new StartError(`There is no file ${path}.`)

  const { mime } = await import('@fastify/send')
  return new File([await openAsBlob(path)], basename(path), { type: mime.getType(path) ?? 'application/octet-stream' })
}

async function readInput(
  endpoint: Endpoint,
  args: string[],
  jsonFlag: string | undefined,
  request: IncomingRequest,
): Promise<Input> {
  const { limits } = endpoint.settings
  const fields = createFields()
  const segments: string[] = []
  const names = listInputNames(endpoint)
  // `--json "$(cat file)"` keeps the file's byte-order mark.
  let text = jsonFlag?.replace(/^\ufeff/, '')

  // Node has already replaced each byte that is not valid UTF-8 with this character.
  const undecodable = [jsonFlag, ...args].find((arg) => arg?.includes('\ufffd'))
  if (undecodable !== undefined)
    throw new UsageError(
      `${JSON.stringify(undecodable.slice(0, 100))} is not UTF-8. To send a file in another encoding, use: --json - < FILE`,
    )

  try {
    for (const arg of args) {
      // The text before `=` counts as a name only if the function declares it, so that `>=1.2.0` stays a value.
      const name = arg.slice(0, Math.max(arg.indexOf('='), 0))
      const { keys } = parseName(name, getInputType(endpoint))

      if (names.includes(keys[0] as string))
        addSentField(fields, name, await readValue(arg.slice(name.length + 1), endpoint), endpoint)
      else if (text === undefined && arg.startsWith('{') && endpoint.overloads.some((each) => each.takesOneObject))
        text = arg
      else if (/^[A-Za-z_][\w.[\]]*=[^=]/.test(arg))
        throw new UsageError(
          `${endpoint.name} takes ${names.join(', ') || 'nothing'}, not ${keys[0]}. If ${arg} is a value, put its name and = before it.`,
        )
      else segments.push(arg)
    }
    if (text === '-') text = decodeBody(await buffer(process.stdin), request, limits)

    const json = text === undefined ? undefined : parseJson(text, limits)
    if (json !== undefined && (typeof json !== 'object' || json === null))
      throw new UsageError('--json takes an array or an object.')
    return { json: json as Input['json'], text: { fields, isForm: false, named: new Map(), segments } }
  } catch (error) {
    if (!isFailure(error)) throw error
    const flag = "with --header 'Content-Type: application/json; charset=NAME'"
    throw new UsageError(error.details.message.replace('The body', 'The input').replace('in Content-Type', flag))
  }
}

function describeFailure({ code, message, details }: FailureOutcome): string {
  const { data, issues = [] }: { data?: unknown; issues?: Issue[] } = parseJsonSafely(details)
  const lines = [
    ...(issues.length > 1 ? issues.map((issue) => describeIssue(issue)) : []),
    ...(data === undefined || code === 'INTERNAL' ? [] : [JSON.stringify(data)]),
  ]
  return [`${code}: ${message}`, ...lines].join('\n  ')
}
