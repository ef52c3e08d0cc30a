import { on, queryAll } from '../ui/delegation.ts'
import { onRender } from '../ui/swaps.ts'

onRender(showValues)
on('input', '[type=range]', showValues)
// The event comes before the form is reset.
on('reset', 'form', () => setTimeout(showValues))

function showValues(): void {
  for (const readout of queryAll<HTMLOutputElement>('output[data-readout]')) {
    const slider = document.getElementById(readout.htmlFor.value) as HTMLInputElement | null
    readout.textContent = slider?.valueAsNumber.toLocaleString(document.documentElement.lang || undefined) ?? ''
  }
}
