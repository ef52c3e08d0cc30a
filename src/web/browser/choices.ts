// A box, a radio button or a select that calls by itself. Its attributes say what the server has last agreed to.

export function keepChoice(source: Element): void {
  for (const box of boxesOf(source)) box.defaultChecked = box.checked
  for (const option of optionsOf(source)) option.defaultSelected = option.selected
  forgetFile(source)
}

export function undoChoice(source: Element): void {
  for (const box of boxesOf(source)) box.checked = box.defaultChecked
  for (const option of optionsOf(source)) option.selected = option.defaultSelected
  forgetFile(source)
}

function boxesOf(source: Element): HTMLInputElement[] {
  if (!(source instanceof HTMLInputElement)) return []
  if (source.type !== 'radio') return source.type === 'checkbox' ? [source] : []

  const named = document.getElementsByName(source.name) as NodeListOf<HTMLInputElement>
  return [...named].filter(({ type, form }) => type === 'radio' && form === source.form)
}

function optionsOf(source: Element): HTMLOptionElement[] {
  return source instanceof HTMLSelectElement ? [...source.options] : []
}

/** Choosing the same file again would be no change, and would call nothing. Inside a form, it is still to be sent. */
function forgetFile(source: Element): void {
  if (source instanceof HTMLInputElement && source.type === 'file' && !source.form) source.value = ''
}
