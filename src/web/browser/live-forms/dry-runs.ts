// This folder holds what the scripts for live validation, redraws and steps share. This file sends a form to the server
// without submitting it.
import type { Control } from '../control-values.ts'
import { formEvents } from '../form-events.ts'
import { type ActionProblem, reservedFields } from '../protocol.ts'
import { createRequestHeaders } from '../responses.ts'

/** How long typing must pause before a request is sent, in milliseconds. */
export const typingPause = 250

/** Returns the fields of a form. A file is only described, so that it is not uploaded for every keystroke. */
export function encodeForm(form: HTMLFormElement): URLSearchParams {
  const body = new URLSearchParams()

  for (const [field, value] of new FormData(form)) {
    if (typeof value === 'string') body.append(field, value)
    else if (value.name !== '') {
      const { name, type, size } = value
      body.append(reservedFields.file, String(new URLSearchParams({ field, name, type, size: String(size) })))
    }
  }
  return body
}

/** Returns the URL of a route that takes the same function name as the form's own call. */
export function getRouteUrl(form: Element, route: 'check' | 'redraw'): string {
  return (form.getAttribute('hx-post') as string).replace(/call(?=\/[^/]*$)/, route)
}

export function post(url: string, body: URLSearchParams, signal: AbortSignal, type = 'partial'): Promise<Response> {
  const headers = { ...createRequestHeaders(), 'HX-Request-Type': type, 'HX-Current-URL': location.href }
  return fetch(url, { method: 'POST', headers, body, signal, mode: 'same-origin' })
}

/** Returns the issues of a form. Returns undefined if the server did not check it, which a submit will then explain. */
export async function checkForm(form: HTMLFormElement, signal: AbortSignal): Promise<ActionProblem | undefined> {
  try {
    const response = await post(getRouteUrl(form, 'check'), encodeForm(form), signal)
    return response.ok ? await response.json() : undefined
  } catch {
    return undefined
  }
}

/** Resolves when the form has no pending redraw. */
export function waitForRedraw(form: HTMLFormElement): Promise<void> {
  return new Promise((resolve) => {
    const event = new CustomEvent(formEvents.settle, { bubbles: true, cancelable: true, detail: resolve })
    if (form.dispatchEvent(event)) resolve()
  })
}

/** Lists the named controls that belong to the form around `root`. */
export function listControls(root: ParentNode): Control[] {
  const controls = root.querySelectorAll<Control>(
    ':is(input, select, textarea)[name]:not([type=submit], [type=button])',
  )
  const formId = root instanceof Element ? root.closest('form')?.getAttribute('id') : undefined
  return [...controls].filter((control) => (control.getAttribute('form') ?? formId) === formId)
}

/** Runs `listener` after a form has been submitted successfully and reset. */
export function onSaved(listener: (form: HTMLFormElement) => void): void {
  addEventListener('htmx:finally:request', (event) => {
    const { sourceElement, sourceEvent, finish } = (event as CustomEvent).detail.ctx
    if (finish && sourceEvent?.type === 'submit' && sourceElement instanceof HTMLFormElement) listener(sourceElement)
  })
}
