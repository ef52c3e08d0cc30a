import { clearProblem } from './forms.ts'
import { ownFields } from './protocol.ts'

const nameAttributes = ['name', 'data-row', 'data-error', 'data-case']
const idAttributes = ['id', 'for', 'aria-describedby', 'aria-labelledby']

/** With no script these buttons submit their form, and the server draws it again with a row more or less. */
export function watchRows(): void {
  document.addEventListener('click', (event) => {
    const button = (event.target as Element).closest<HTMLButtonElement>(
      `button:is([name=${ownFields.add}], [name=${ownFields.remove}])`,
    )
    const list = button?.closest('[data-rows]')
    if (!button?.form || !list) return
    event.preventDefault()

    const { form } = button
    const template = list.querySelector(':scope > template') as HTMLTemplateElement
    const adder = list.querySelector(':scope > button') as HTMLButtonElement
    const added = button === adder ? (template.content.firstElementChild?.cloneNode(true) as HTMLElement) : undefined

    if (added) template.before(added)
    else button.closest('[data-row]')?.remove()

    // The server counts rows with no gaps, and names its issues so.
    const rows = list.querySelectorAll<HTMLElement>(':scope > [data-row]')
    for (const [index, row] of rows.entries())
      rename(row, row.dataset.row as string, `${adder.value}.${index}`, form.getAttribute('id') as string)
    adder.disabled = rows.length >= Number(list.getAttribute('data-rows') || Infinity)

    clearProblem(form)
    form.dispatchEvent(new Event('change', { bubbles: true }))
    ;(added?.querySelector<HTMLElement>('input:not([type=hidden]), select, textarea') ?? adder).focus()
  })
}

function rename(element: Element, from: string, to: string, formId: string): void {
  const holdsName = Object.values<string>(ownFields).includes(element.getAttribute('name') as string)

  for (const { name, value } of [...element.attributes]) {
    if (idAttributes.includes(name))
      element.setAttribute(name, value.replaceAll(`${formId}.${from}`, `${formId}.${to}`))
    else if ((nameAttributes.includes(name) || (holdsName && name === 'value')) && value.startsWith(from))
      element.setAttribute(name, to + value.slice(from.length))
  }
  for (const child of (element instanceof HTMLTemplateElement ? element.content : element).children)
    rename(child, from, to, formId)
}
