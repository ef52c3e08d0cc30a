import { readCookie } from '../cookies.ts'
import { themeCookie } from '../protocol.ts'

const { classList } = document.documentElement

document.addEventListener('click', ({ target }) => {
  const wanted = (target as Element).closest?.('[data-theme-toggle]')?.getAttribute('data-theme-toggle')
  if (typeof wanted !== 'string') return

  const isDark =
    classList.contains('dark') || (!classList.contains('light') && matchMedia('(prefers-color-scheme: dark)').matches)
  const choice = wanted || (isDark ? 'light' : 'dark')
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS
  document.cookie = `${themeCookie}=${choice}; path=/; max-age=${choice === 'system' ? 0 : 31_536_000}; samesite=lax`
  show(choice)
})

// A page that Back brings from memory may be from before the choice.
addEventListener('pageshow', ({ persisted }) => persisted && show(readCookie(themeCookie)))

function show(choice: string | undefined): void {
  for (const name of ['light', 'dark']) classList.toggle(name, name === choice)
}
