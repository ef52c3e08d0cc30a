import { addCsrfToken } from '../../../client/csrf.ts'
import { zoneHeader } from '../protocol.ts'
import { kept, part } from './parts.ts'
import type { Draft, DraftInput, RequestPlan } from './protocol.ts'
import { showReply } from './reply.ts'

/** Keeps the code in step with the form, and makes the call. */
export function watchForm(form: HTMLFormElement): void {
  const json = part<HTMLTextAreaElement>('json') as HTMLTextAreaElement | null
  const headers = part<HTMLTextAreaElement>('headers')
  let timer: number | undefined
  let latest: Promise<Draft> | undefined
  let running: AbortController | undefined
  // The JSON follows the fields until the reader changes it.
  let hasOwnJson = !part('fields')

  const isRaw = (): boolean => json !== null && hasOwnJson && !json.closest('[data-inactive]')

  function redraft(): Promise<Draft> {
    clearTimeout(timer)
    const pending = fetchDraft(form, headers.value, isRaw() ? json?.value : undefined)
    latest = pending

    const show = ({ curl, typescript }: Pick<Draft, 'curl' | 'typescript'>): void => {
      part('curl').textContent = curl
      part('typescript').textContent = typescript
    }
    pending.then(
      (draft) => {
        if (pending !== latest) return
        show(draft)
        if (json && !hasOwnJson) json.value = draft.json
      },
      ({ message }: Error) => pending === latest && show({ curl: `# ${message}`, typescript: `// ${message}` }),
    )
    return pending
  }

  function changed({ target }: Event): void {
    hasOwnJson ||= target === json
    if (target === headers) kept('headers', headers.value)
    clearTimeout(timer)
    timer = setTimeout(redraft, 150)
  }

  async function send(): Promise<void> {
    running?.abort()
    const own = new AbortController()
    running = own
    part('problem').hidden = true
    part('stop').hidden = false

    try {
      await showReply(requestOf((await redraft()).plan, filesIn(form), own.signal))
    } catch (error) {
      if (own.signal.aborted) return
      part('problem-text').textContent = (error as Error).message
      part('problem').hidden = false
    } finally {
      if (running === own) part('stop').hidden = true
    }
  }

  form.addEventListener('input', changed)
  form.addEventListener('change', changed)
  // The chosen tab says whether the fields or the JSON count.
  form.addEventListener('focusin', (event) => (event.target as Element).matches('[role=tab]') && changed(event))
  form.addEventListener('submit', (event) => {
    event.preventDefault()
    send()
  })
  part('stop').addEventListener('click', () => {
    running?.abort()
    form.querySelector<HTMLElement>('button[type=submit]:not([name])')?.focus()
  })

  headers.value = kept('headers')
  if (headers.value) headers.closest('details')?.setAttribute('open', '')
  redraft()
}

async function fetchDraft(form: HTMLFormElement, headers: string, json: string | undefined): Promise<Draft> {
  const input: DraftInput = {
    name: form.getAttribute('data-function') as string,
    overload: Number(form.getAttribute('data-overload')),
    headers,
    json,
    fields: entriesOf(form).filter((entry): entry is [string, string] => typeof entry[1] === 'string'),
    files: filesIn(form).map(([field, { name }]) => [field, name]),
  }
  const response = await fetch(form.getAttribute('data-draft') as string, {
    method: 'POST',
    headers: { 'content-type': 'application/json', [zoneHeader]: Intl.DateTimeFormat().resolvedOptions().timeZone },
    body: JSON.stringify(input),
  }).catch(() => Promise.reject(new Error('The server cannot be reached.')))

  const answer = await response.json().catch(() => ({ detail: `The server answered with ${response.status}.` }))
  if (!answer.plan) throw new Error(answer.detail.replace(/[\p{Cc}\u2028\u2029]/gu, ' '))
  return answer
}

function requestOf(plan: RequestPlan, files: [string, File][], signal: AbortSignal): Request {
  const headers = new Headers(plan.headers)
  if (plan.needsToken) addCsrfToken(headers)

  const upload = new FormData()
  upload.append('_json', plan.body || '{}')
  for (const [index, [, file]] of files.entries()) upload.append(String(index), file)

  const body = plan.files ? upload : (plan.body ?? null)
  const request = new Request(plan.path, { method: plan.method, headers, body, signal, cache: 'no-store' })
  const dropped = plan.headers.find(([name]) => !request.headers.has(name))?.[0]
  if (dropped)
    throw new Error(`A browser does not let a page set the header ${dropped}. Remove it, or copy the call as curl.`)
  return request
}

function entriesOf(form: HTMLFormElement): [string, string | File][] {
  return [...new FormData(form)]
}

function filesIn(form: HTMLFormElement): [string, File][] {
  return entriesOf(form).filter((entry): entry is [string, File] => entry[1] instanceof File && entry[1].name !== '')
}
