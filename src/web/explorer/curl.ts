import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { RequestPlan } from '../browser/explorer/protocol.ts'
import { needsOwnToken } from './snippet-request.ts'

/** Formats a request as a curl command for bash or zsh. */
export function formatCurlCommand(plan: RequestPlan, origin: string, endpoint: Endpoint): string {
  const { method, path, headers, body, files, binary } = plan
  const implied = body === undefined && !binary ? 'GET' : 'POST'
  const start = [
    binary && 'base64' in binary && `echo ${quote(binary.base64)} | base64 -d |`,
    'curl',
    endpoint.returnsStream && '-N',
    endpoint.returnsFile && '-OJ',
    method !== implied && `-X ${method}`,
    quote(origin + path),
  ]

  const options = [
    // curl omits a header that has nothing after its colon. `Name;` sends the header with an empty value.
    ...headers.map(([name, value]) => `-H ${quote(value ? `${name}: ${value}` : `${name};`)}`),
    ...(needsOwnToken(plan) ? ['-b csrf_token=curl', "-H 'X-CSRF-Token: curl'"] : []),
    ...(body === undefined ? [] : [formatBodyOption(body, files)]),
    ...(binary ? [`--data-binary ${'file' in binary ? quote(`@./${binary.file}`) : '@-'}`] : []),
    ...(files ?? []).map((name, index) => `-F ${quote(`${index}=@"${name.replace(/["\\]/g, '\\$&')}"`)}`),
  ]
  return [start.filter(Boolean).join(' '), ...options].join(' \\\n  ')
}

/** Unlike -d and -F, these two options do not treat a leading @ or < as the name of a file to read. */
function formatBodyOption(body: string, files: RequestPlan['files']): string {
  return files ? `--form-string ${quote(`_json=${body}`)}` : `--data-raw ${quote(body)}`
}

/** Quotes text for the shell. Control characters are escaped, because a terminal acts on them when they are pasted. */
function quote(text: string): string {
  if (/^[\w./:-]+$/.test(text)) return text
  if (!/\p{Cc}/u.test(text)) return `'${text.replaceAll("'", "'\\''")}'`

  const escapeBytes = (character: string): string => Buffer.from(character).toString('hex').replace(/../g, '\\x$&')
  return `$'${text.replace(/[\p{Cc}'\\!]/gu, escapeBytes)}'`
}
