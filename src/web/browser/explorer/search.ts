import { queryAll } from '../ui/delegation.ts'
import { readSessionValue, saveSessionValue } from './parts.ts'

/** Filters the list of functions to those that contain every word in the search box. */
export function watchSearch(): void {
  const boxes = queryAll<HTMLInputElement>('[data-search]')

  function search(text: string): void {
    const words = text.toLowerCase().split(/\s+/)
    for (const box of boxes) if (box.value !== text) box.value = text
    for (const item of queryAll('[data-words]'))
      item.hidden = !words.every((word) => item.dataset.words?.includes(word))
    for (const group of queryAll('[data-group]')) group.hidden = !group.querySelector(visibleItemSelector)
    for (const note of queryAll('[data-no-match]'))
      note.hidden = text === '' || document.querySelector(visibleItemSelector) !== null
  }

  for (const box of boxes) {
    box.addEventListener('input', () => {
      saveSessionValue('search', box.value)
      search(box.value)
    })
    box.addEventListener('keydown', ({ key }) => key === 'Enter' && queryAll(`a${visibleItemSelector}`)[0]?.click())
  }
  search(readSessionValue('search'))
  document.querySelector('aside [aria-current]')?.scrollIntoView({ block: 'nearest' })
}

const visibleItemSelector = '[data-words]:not([hidden])'
