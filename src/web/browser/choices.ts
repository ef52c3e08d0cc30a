// A box, a radio button or a select that calls by itself. Its attributes say what the server has last agreed to.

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

/** Choosing the same file again would be no change, and would call nothing. Inside a form, it is still to be sent. */
function clearFileInput(source: Element): void {
  if (source instanceof HTMLInputElement && source.type === 'file' && !source.form) source.value = ''
}
