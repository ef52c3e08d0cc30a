import { createEventParser } from '../../../client/events.ts'
import { readFile } from '../../../client/files.ts'
import { getPart } from './parts.ts'

/** The number of events that stay visible, so that an endless stream does not fill the page. */
const maxEvents = 500

/** Sends a request, and shows its response as it arrives. */
export async function showResponse(request: Request): Promise<void> {
  const started = performance.now()
  const elapsed = (): number => performance.now() - started
  clear()
  showProgress('Waiting…')

  let count: string | undefined
  // The status is set synchronously on abort, so that it cannot overwrite the status of the next call.
  request.signal.addEventListener('abort', () => isOpen && showProgress(count ? `${count}, stopped` : 'Stopped'))
  let isOpen = true

  try {
    const response = await fetch(request)
    const type = response.headers.get('content-type') ?? ''
    showHead(response)

    if (type.startsWith('text/event-stream')) {
      count = '0 values'
      showProgress(`${count}, open`)
      const end = await showEvents(response, elapsed, (total) => {
        count = `${total} value${total === 1 ? '' : 's'}`
        showProgress(`${count}, open`)
      })
      return showProgress(`${count}, ${end}`)
    }

    const isFile = response.headers.has('kingpost-result') && !/json|^text\/plain/.test(type)
    if (isFile || response.headers.has('content-disposition')) showFile(await readFile(response))
    else getPart('body').textContent = formatJson(await response.text())
    showProgress(`${Math.round(elapsed())} ms`)
  } catch (error) {
    if (request.signal.aborted) return
    showProgress('The connection failed')
    getPart('body').textContent = (error as Error).message
  } finally {
    isOpen = false
  }
}

function showProgress(text: string): void {
  getPart('progress').textContent = text
}

function clear(): void {
  for (const name of ['events', 'body', 'reply-headers']) getPart(name).replaceChildren()
  for (const name of ['success', 'failure', 'download']) getPart(name).hidden = true
  URL.revokeObjectURL(getPart<HTMLAnchorElement>('download').href)
  getPart('reply').hidden = false
}

function showHead({ ok, status, statusText, headers }: Response): void {
  Object.assign(getPart(ok ? 'success' : 'failure'), { hidden: false, textContent: `${status} ${statusText}`.trim() })
  getPart('reply-headers').textContent = [...headers].map(([name, value]) => `${name}: ${value}`).join('\n')
  getPart('reply').scrollIntoView({ block: 'nearest' })
}

/** The download has a generic type, because an HTML blob would run in this origin if its link were opened in a tab. */
function showFile(file: File): void {
  const href = URL.createObjectURL(new Blob([file], { type: 'application/octet-stream' }))
  Object.assign(getPart('download'), { hidden: false, href, download: file.name || 'reply' })
  getPart('body').textContent = [file.name, file.type, `${file.size} bytes`].filter(Boolean).join('\n')
}

/** Shows a stream's events as they arrive. Returns text that says how the stream ended. */
async function showEvents(
  response: Response,
  elapsed: () => number,
  onValue: (total: number) => void,
): Promise<string> {
  const reader = (response.body as ReadableStream<BufferSource>).pipeThrough(new TextDecoderStream()).getReader()
  const parse = createEventParser()
  const list = getPart('events')
  let total = 0

  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const isAtEnd = list.scrollHeight - list.scrollTop - list.clientHeight < 20

    for (const { event, data } of parse(chunk.value)) {
      if (event === 'failure') getPart('body').textContent = formatJson(data ?? '')
      if (event) return event === 'done' ? 'ended' : 'failed'
      if (data === undefined) continue

      const [item, time] = [document.createElement('li'), document.createElement('time')]
      time.textContent = `${(elapsed() / 1000).toFixed(1)} s`
      item.append(time, data)
      list.append(item)
      if (++total > maxEvents) list.firstElementChild?.remove()
      onValue(total)
    }
    if (isAtEnd) list.scrollTop = list.scrollHeight
  }
  return 'cut off'
}

function formatJson(text: string): string {
  try {
    return JSON.stringify(JSON.parse(text), undefined, 2)
  } catch {
    return text
  }
}
