import { type CallError, toCallError, type WireFailure } from './call-error.ts'
import type { ApiTable, FunctionEntry, RequestOptions } from './options.ts'
import { createBadResponseError, isRetryable, request } from './request.ts'
import { restore } from './restore.ts'

/** Returns the JSON arguments unchanged if there are no files, or else a multipart form with the JSON and the files. */
export function createRequestBody(json: string, files: Blob[]): string | FormData {
  if (files.length === 0) return json

  const form = new FormData()
  form.append('_json', json)
  // The server would treat a part with an empty file name as text, or as an empty file input.
  for (const [index, file] of files.entries()) form.append(String(index), file, (file as File).name || 'blob')
  return form
}

/**
 * Makes a call that uploads or downloads a file. JSON-RPC cannot carry files, so the call is a separate request to the
 * function's own URL.
 */
export function callWithFiles(
  { plans }: ApiTable,
  options: RequestOptions,
  path: string,
  entry: FunctionEntry,
  body: string | FormData,
): Promise<unknown> {
  const pending = request(options, path, body, async (response, mayRetry) => {
    const kind = response.headers.get('kingpost-result')
    if (kind) return { value: kind === 'file' ? await readFile(response) : response }

    const text = await response.text()
    let error: CallError
    try {
      const reply = JSON.parse(text || 'null') as WireFailure & { detail: string }
      if (response.ok) return { value: restore(entry.result, reply, plans) }
      error = reply.code
        ? toCallError(reply, reply.detail, entry.failures, plans)
        : createBadResponseError(response, text)
    } catch (cause) {
      error = createBadResponseError(response, text, cause)
    }

    if (mayRetry && isRetryable(error, response)) throw error
    return { error }
  })
  return pending.then((outcome) => ('error' in outcome ? Promise.reject(outcome.error) : outcome.value))
}

/** Reads a response as a `File`, with the name from its `Content-Disposition` header. */
export async function readFile(response: Response): Promise<File> {
  const disposition = response.headers.get('content-disposition') ?? ''
  const encoded = /filename\*=UTF-8''([^;]+)/i.exec(disposition)?.[1]
  const [, quoted, bare] = /filename=(?:"((?:[^"\\]|\\.)*)"|([^;]+))/i.exec(disposition) ?? []

  const name = encoded ? decodeURIComponent(encoded) : (quoted?.replace(/\\(.)/g, '$1') ?? bare ?? '')
  return new File([await response.blob()], name, { type: response.headers.get('content-type') ?? '' })
}
