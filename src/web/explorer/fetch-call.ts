import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { RequestPlan } from '../browser/explorer/protocol.ts'
import { collectHeaders, readExactJson } from './snippet-request.ts'
import { formatLiteral } from './typescript-call.ts'

/** Formats a request as a JavaScript program that uses only `fetch`. */
export function formatFetchCall(plan: RequestPlan, origin: string, endpoint: Endpoint): string {
  const { method, path, body, files, binary } = plan
  const headers = collectHeaders(plan)

  const form = files && [
    'const form = new FormData()',
    `form.append('_json', ${formatBody(body || '{}')})`,
    ...files.map((name, index) => `form.append('${index}', ${format(new File([], name))})`),
    '',
  ]
  const options = [
    ...(method === 'GET' ? [] : [`method: ${format(method)}`]),
    ...(Object.keys(headers).length > 0 ? [`headers: ${format(headers)}`] : []),
    ...(body === undefined ? [] : [`body: ${form ? 'form' : formatBody(body)}`]),
    ...(binary ? [`body: ${formatBinary(binary)}`] : []),
  ]
  const init = options.length > 0 ? `, {\n${options.map((option) => `  ${option},\n`).join('')}}` : ''

  return [
    ...(form ?? []),
    `const response = await fetch(${format(origin + path)}${init})`,
    formatOutput(endpoint),
  ].join('\n')
}

function formatOutput({ returnsStream, returnsFile }: Endpoint): string {
  if (returnsStream)
    return 'for await (const text of response.body.pipeThrough(new TextDecoderStream())) console.log(text)'
  return `console.log(response.status, await response.${returnsFile ? 'blob' : 'text'}())`
}

function formatBinary(binary: NonNullable<RequestPlan['binary']>): string {
  if ('file' in binary) return format(new File([], binary.file))
  return `Uint8Array.from(atob(${format(binary.base64)}), (byte) => byte.charCodeAt(0))`
}

function formatBody(body: string): string {
  const value = readExactJson(body)
  return value ? `JSON.stringify(${format(value)})` : format(body)
}

function format(value: unknown): string {
  return formatLiteral(value, value)
}
