import { showToast } from '../toasts.ts'
import { on } from '../ui/delegation.ts'

on('click', '[data-toast]', ({ dataset }) => showToastDetail(JSON.parse(dataset.toast as string)))
addEventListener('toast', (event) => showToastDetail((event as CustomEvent).detail))

function showToastDetail(detail: { text?: unknown; kind?: unknown } | null): void {
  if (typeof detail?.text !== 'string')
    throw new TypeError("A toast event has no text. Give it a detail such as { text: 'Saved', kind: 'success' }.")
  showToast(detail.text, detail.kind === 'error')
}
