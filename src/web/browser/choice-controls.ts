// Handles a checkbox, radio button or select that makes its own call when it changes. The control's `checked` and
// `selected` attributes hold the last value that the server accepted, so a failed call can restore that value.

export function commitChoice(source: Element): void {
  for (const box of listCheckableInputs(source)) box.defaultChecked = box.checked
  for (const option of listOptions(source)) option.defaultSelected = option.selected
  clearFileInput(source)
}

export function revertChoice(source: Element): void {
  for (const box of listCheckableInputs(source)) box.checked = box.defaultChecked
  for (const option of listOptions(source)) option.selected = option.defaultSelected
  clearFileInput(source)
}

function listCheckableInputs(source: Element): HTMLInputElement[] {
  if (!(source instanceof HTMLInputElement)) return []
  if (source.type !== 'radio') return source.type === 'checkbox' ? [source] : []

  const named = document.getElementsByName(source.name) as NodeListOf<HTMLInputElement>
  return [...named].filter(({ type, form }) => type === 'radio' && form === source.form)
}

function listOptions(source: Element): HTMLOptionElement[] {
  return source instanceof HTMLSelectElement ? [...source.options] : []
}

/**
 * Clears a file input, so that choosing the same file again fires `change` and makes a new call. An input inside a form
 * keeps its file, because the form has not sent it yet.
 */
function clearFileInput(source: Element): void {
  if (source instanceof HTMLInputElement && source.type === 'file' && !source.form) source.value = ''
}
