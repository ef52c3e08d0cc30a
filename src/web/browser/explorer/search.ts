import { all } from '../ui/delegation.ts'
import { kept } from './parts.ts'

/** Hides the functions that lack one of the words typed. */
export function watchSearch(): void {
  const boxes = all<HTMLInputElement>('[data-search]')

  function search(text: string): void {
    const words = text.toLowerCase().split(/\s+/)
    for (const box of boxes) if (box.value !== text) box.value = text
    for (const item of all('[data-words]')) item.hidden = !words.every((word) => item.dataset.words?.includes(word))
    for (const group of all('[data-group]')) group.hidden = !group.querySelector(shown)
    for (const note of all('[data-no-match]')) note.hidden = text === '' || document.querySelector(shown) !== null
  }

  for (const box of boxes) {
    box.addEventListener('input', () => search(kept('search', box.value)))
    box.addEventListener('keydown', ({ key }) => key === 'Enter' && all(`a${shown}`)[0]?.click())
  }
  search(kept('search'))
  document.querySelector('aside [aria-current]')?.scrollIntoView({ block: 'nearest' })
}

const shown = '[data-words]:not([hidden])'
