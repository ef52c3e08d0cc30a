import { on, queryAll } from '../ui/delegation.ts'
import { onRender } from '../ui/htmx-events.ts'

onRender(showValues)
on('input', '[type=range]', showValues)
// The `reset` event fires before the form's values are reset.
on('reset', 'form', () => setTimeout(showValues))

function showValues(): void {
  for (const readout of queryAll<HTMLOutputElement>('output[data-readout]')) {
    const slider = document.getElementById(readout.htmlFor.value) as HTMLInputElement | null
    readout.textContent = slider?.valueAsNumber.toLocaleString(document.documentElement.lang || undefined) ?? ''
  }
}
