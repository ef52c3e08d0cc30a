import { readFile } from '../../client/files.ts'

export function hasFiles(body: unknown): boolean {
  return body instanceof FormData && [...body.values()].some((value) => value instanceof File && value.size > 0)
}

/**
 * Works like `fetch`, but uses `XMLHttpRequest`, because `fetch` cannot report upload progress. The progress is shown
 * in the source's `<progress>` elements, and dispatched as `kingpost:upload` events.
 */
export function upload(
  url: string,
  { method = 'POST', headers, body, signal }: RequestInit,
  source: Element,
): Promise<Response> {
  const bars = [...source.querySelectorAll<HTMLProgressElement>('progress[data-upload]')].filter(
    // The progress bar of an empty file input stays hidden.
    (bar) => (bar.previousElementSibling as HTMLInputElement | null)?.files?.length !== 0,
  )
  const request = new XMLHttpRequest()

  request.upload.onprogress = ({ loaded, total }) => {
    for (const bar of bars) Object.assign(bar, { hidden: false, max: total, value: loaded })
    source.dispatchEvent(new CustomEvent('kingpost:upload', { detail: { loaded, total }, bubbles: true }))
  }
  request.open(method, url)
  request.responseType = 'blob'
  for (const [name, value] of new Headers(headers)) request.setRequestHeader(name, value)
  signal?.addEventListener('abort', () => request.abort())

  return new Promise((resolve, reject) => {
    request.onloadend = () => {
      const { status, response, responseURL } = request
      for (const bar of bars) bar.hidden = true
      if (status === 0) return reject(signal?.aborted ? signal.reason : new TypeError('The upload failed.'))

      const lines = request.getAllResponseHeaders().matchAll(/^(.+?): (.*)/gm)
      const reply = new Response(status === 204 ? null : response, {
        status,
        headers: [...lines].map(([, name, value]) => [name, value] as [string, string]),
      })
      resolve(Object.defineProperty(reply, 'url', { value: responseURL }))
    }
    request.send(body as FormData)
  })
}

export async function saveFile(response: Response): Promise<void> {
  const file = await readFile(response)
  const href = URL.createObjectURL(file)
  Object.assign(document.createElement('a'), { href, download: file.name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}
