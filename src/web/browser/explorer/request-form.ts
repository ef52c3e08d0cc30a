import { addCsrfToken } from '../../../client/csrf.ts'
import { zoneHeader } from '../protocol.ts'
import { getPart, readSessionValue, saveSessionValue } from './parts.ts'
import type { Draft, DraftInput, RequestPlan, Snippets } from './protocol.ts'
import { showResponse } from './response.ts'

const commentStarts: Snippets = { curl: '#', typescript: '//', fetch: '//', python: '#' }

/** Updates the code samples as the form changes, and sends the call when the form is submitted. */
export function watchForm(form: HTMLFormElement): void {
  const json = getPart<HTMLTextAreaElement>('json') as HTMLTextAreaElement | null
  const headers = getPart<HTMLTextAreaElement>('headers')
  let timer: number | undefined
  let latest: Promise<Draft> | undefined
  let running: AbortController | undefined
  // The JSON starts as the example, which may have more than the fields can show, such as a password. Once the fields
  // have changed, the JSON is generated from them until the user edits it.
  const readFields = (): string => JSON.stringify(listEntries(form), (_, value) => value?.name ?? value)
  const initialFields = readFields()
  let haveFieldsChanged = false
  let isJsonEdited = false

  const followsFields = (): boolean => haveFieldsChanged && !isJsonEdited
  const isRaw = (): boolean => json !== null && !followsFields() && !json.closest('[data-inactive]')

  function updateDraft(): Promise<Draft> {
    clearTimeout(timer)
    haveFieldsChanged ||= readFields() !== initialFields
    const pending = fetchDraft(form, headers.value, isRaw() ? json?.value : undefined)
    latest = pending

    const show = (getText: (language: keyof Snippets) => string): void => {
      for (const language of Object.keys(commentStarts))
        getPart(language).textContent = getText(language as keyof Snippets)
    }
    pending.then(
      (draft) => {
        if (pending !== latest) return
        show((language) => draft[language])
        if (json && followsFields()) json.value = draft.json
      },
      ({ message }: Error) => pending === latest && show((language) => `${commentStarts[language]} ${message}`),
    )
    return pending
  }

  function handleChange({ target }: Event): void {
    isJsonEdited ||= target === json
    if (target === headers) saveSessionValue('headers', headers.value)
    clearTimeout(timer)
    timer = setTimeout(updateDraft, 150)
  }

  async function send(): Promise<void> {
    running?.abort()
    const controller = new AbortController()
    running = controller
    getPart('problem').hidden = true
    getPart('stop').hidden = false

    try {
      await showResponse(createRequest((await updateDraft()).plan, listFiles(form), controller.signal))
    } catch (error) {
      if (controller.signal.aborted) return
      getPart('problem-text').textContent = (error as Error).message
      getPart('problem').hidden = false
    } finally {
      if (running === controller) getPart('stop').hidden = true
    }
  }

  form.addEventListener('input', handleChange)
  form.addEventListener('change', handleChange)
  // The selected tab decides whether the fields or the JSON are used.
  form.addEventListener('focusin', (event) => (event.target as Element).matches('[role=tab]') && handleChange(event))
  form.addEventListener('submit', (event) => {
    event.preventDefault()
    send()
  })
  getPart('stop').addEventListener('click', () => {
    running?.abort()
    form.querySelector<HTMLElement>('button[type=submit]:not([name])')?.focus()
  })

  headers.value = readSessionValue('headers')
  if (headers.value) headers.closest('details')?.setAttribute('open', '')
  updateDraft()
}

async function fetchDraft(form: HTMLFormElement, headers: string, json: string | undefined): Promise<Draft> {
  const input: DraftInput = {
    name: form.getAttribute('data-function') as string,
    overload: Number(form.getAttribute('data-overload')),
    headers,
    json,
    fields: listEntries(form).filter((entry): entry is [string, string] => typeof entry[1] === 'string'),
    files: listFiles(form).map(([field, { name }]) => [field, name]),
  }
  const response = await fetch(form.getAttribute('data-draft') as string, {
    method: 'POST',
    headers: { 'content-type': 'application/json', [zoneHeader]: Intl.DateTimeFormat().resolvedOptions().timeZone },
    body: JSON.stringify(input),
  }).catch(() => Promise.reject(new Error('The server cannot be reached.')))

  const result = await response.json().catch(() => ({ detail: `The server answered with ${response.status}.` }))
  if (!result.plan) throw new Error(result.detail.replace(/[\p{Cc}\u2028\u2029]/gu, ' '))
  return result
}

function createRequest(plan: RequestPlan, files: [string, File][], signal: AbortSignal): Request {
  const headers = new Headers(plan.headers)
  if (plan.needsToken) addCsrfToken(headers)

  const body = createBody(plan, files)
  const request = new Request(plan.path, { method: plan.method, headers, body, signal, cache: 'no-store' })
  const dropped = plan.headers.find(([name]) => !request.headers.has(name))?.[0]
  if (dropped)
    throw new Error(`A browser does not let a page set the header ${dropped}. Remove it, or copy the call as curl.`)
  return request
}

function createBody({ body, binary, files: names }: RequestPlan, files: [string, File][]): BodyInit | null {
  if (binary && 'base64' in binary) return Uint8Array.from(atob(binary.base64), (byte) => byte.charCodeAt(0))
  if (binary) return files[0]?.[1] ?? null
  if (!names) return body ?? null

  const upload = new FormData()
  upload.append('_json', body || '{}')
  for (const [index, [, file]] of files.entries()) upload.append(String(index), file)
  return upload
}

function listEntries(form: HTMLFormElement): [string, string | File][] {
  return [...new FormData(form)]
}

function listFiles(form: HTMLFormElement): [string, File][] {
  return listEntries(form).filter((entry): entry is [string, File] => entry[1] instanceof File && entry[1].name !== '')
}
