import { all, on } from '../ui/delegation.ts'
import { whenDrawn } from '../ui/swaps.ts'

whenDrawn(showValues)
on('input', '[type=range]', showValues)
// The event comes before the form is reset.
on('reset', 'form', () => setTimeout(showValues))

function showValues(): void {
  for (const readout of all<HTMLOutputElement>('output[data-readout]')) {
    const slider = document.getElementById(readout.htmlFor.value) as HTMLInputElement | null
    readout.textContent = slider?.valueAsNumber.toLocaleString(document.documentElement.lang || undefined) ?? ''
  }
}
