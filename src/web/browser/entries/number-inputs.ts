// Gives the text inputs that take numbers the arrow keys of the browser's own number input.
import { on } from '../ui/delegation.ts'

on('keydown', 'input[data-number]', (input: HTMLInputElement, event) => {
  const direction = ['ArrowDown', '', 'ArrowUp'].indexOf(event.key) - 1
  const separator = input.dataset.number as string
  // Text with a group separator could be misread, so it is left alone.
  const isSimple = new RegExp(`^-?\\d{0,15}([${separator}]\\d{0,15})?$`).test(input.value)
  if (Math.abs(direction) !== 1 || input.readOnly || event.altKey || event.ctrlKey || event.metaKey || !isSimple) return

  const number = input.value.replace(separator, '.')
  const hasStep = Number(input.step) > 0
  const base = input.defaultValue.replace(separator, '.')
  // The browser steps in decimal arithmetic. It counts from `min`, or else from the `value` attribute.
  const stepper = Object.assign(document.createElement('input'), { type: 'number', max: input.max })
  Object.assign(stepper, hasStep ? { step: input.step, min: input.min, defaultValue: base } : { defaultValue: number })
  stepper.value = number
  stepper[direction > 0 ? 'stepUp' : 'stepDown']()

  event.preventDefault()
  const next = input.min !== '' && stepper.valueAsNumber < Number(input.min) ? input.min : stepper.value
  input.value = next.replace('.', separator)
  for (const name of ['input', 'change']) input.dispatchEvent(new Event(name, { bubbles: true }))
})

// A phone's decimal keypad has only the separator of the phone's own language, which the page may not accept.
on('focusin', 'input[data-number][inputmode=decimal]', (input: HTMLInputElement) => {
  if (!(0.5).toLocaleString().includes(input.dataset.number as string)) input.inputMode = 'text'
})
