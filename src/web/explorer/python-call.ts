import { isObject } from '../../contract/codec/checks.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { RequestPlan } from '../browser/explorer/protocol.ts'
import { collectHeaders, invisibleCharacters, readExactJson } from './snippet-request.ts'

/** Formats a request as a Python program that uses httpx. */
export function formatPythonCall(plan: RequestPlan, origin: string, endpoint: Endpoint): string {
  const headers = collectHeaders(plan)
  const values = [
    formatPython(plan.method),
    formatPython(origin + plan.path),
    ...(Object.keys(headers).length > 0 ? [`headers=${formatPython(headers)}`] : []),
    ...(plan.body === undefined ? [] : [formatBodyArgument(plan.body, plan.files)]),
    ...(plan.binary ? [`content=${formatBinary(plan.binary)}`] : []),
    // httpx waits five seconds by default, which is less than the time between a stream's heartbeats.
    ...(endpoint.returnsStream ? ['timeout=None'] : []),
  ]
  const list = `(\n${values.map((value) => `    ${value},\n`).join('')})`

  const lines = endpoint.returnsStream
    ? [`with httpx.stream${list} as response:`, '    for line in response.iter_lines():', '        print(line)']
    : [
        `response = httpx.request${list}`,
        `print(response.status_code, response.${endpoint.returnsFile ? 'content' : 'text'})`,
      ]
  return ['import httpx', '', ...lines].join('\n')
}

function formatBinary(binary: NonNullable<RequestPlan['binary']>): string {
  if ('file' in binary) return `open(${formatPython(binary.file)}, "rb").read()`
  return `bytes.fromhex("${Buffer.from(binary.base64, 'base64').toString('hex')}")`
}

function formatBodyArgument(body: string, files: RequestPlan['files']): string {
  if (files) {
    const parts = files.map((name, index) => `"${index}": open(${formatPython(name)}, "rb")`)
    return `files={${[`"_json": (None, ${formatPython(body || '{}')})`, ...parts].join(', ')}}`
  }
  const value = readExactJson(body)
  return value ? `json=${formatPython(value)}` : `content=${formatPython(body)}`
}

/** Formats a JSON value as a Python literal. */
function formatPython(value: unknown): string {
  if (value === null) return 'None'
  if (typeof value === 'boolean') return value ? 'True' : 'False'
  if (Array.isArray(value)) return `[${value.map(formatPython).join(', ')}]`
  if (isObject(value))
    return `{${Object.entries(value)
      .map(([key, each]) => `${formatPython(key)}: ${formatPython(each)}`)
      .join(', ')}}`

  // Python reads the escapes of JSON, but does not join two of them into one character.
  return JSON.stringify(value).replace(invisibleCharacters, (character) => {
    const digits = (character.codePointAt(0) as number).toString(16)
    return digits.length > 4 ? `\\U${digits.padStart(8, '0')}` : `\\u${digits.padStart(4, '0')}`
  })
}
