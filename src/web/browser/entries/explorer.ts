import { getPart } from '../explorer/parts.ts'
import { watchForm } from '../explorer/request-form.ts'
import { watchSearch } from '../explorer/search.ts'

watchSearch()

const form = document.querySelector<HTMLFormElement>('form[data-draft]')
if (form) watchForm(form)

for (const button of document.querySelectorAll<HTMLElement>('[data-copy]')) {
  button.addEventListener('click', async () => {
    const code = getPart(button.dataset.copy as string)
    // The Clipboard API is not available over plain HTTP, so the code is selected for the user to copy.
    if (!navigator.clipboard) return getSelection()?.selectAllChildren(code)

    await navigator.clipboard.writeText(code.textContent)
    button.toggleAttribute('data-copied', true)
    setTimeout(() => button.toggleAttribute('data-copied', false), 1500)
  })
}
