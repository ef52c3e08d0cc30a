import { readCookie } from '../cookies.ts'
import { themeCookie } from '../protocol.ts'

const { classList } = document.documentElement

document.addEventListener('click', ({ target }) => {
  const requested = (target as Element).closest?.('[data-theme-toggle]')?.getAttribute('data-theme-toggle')
  if (typeof requested !== 'string') return

  const isDark =
    classList.contains('dark') || (!classList.contains('light') && matchMedia('(prefers-color-scheme: dark)').matches)
  const choice = requested || (isDark ? 'light' : 'dark')
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS
  document.cookie = `${themeCookie}=${choice}; path=/; max-age=${choice === 'system' ? 0 : 31_536_000}; samesite=lax`
  applyTheme(choice)
})

// A page from the back/forward cache may have been rendered before the theme was changed.
addEventListener('pageshow', ({ persisted }) => persisted && applyTheme(readCookie(themeCookie)))

function applyTheme(choice: string | undefined): void {
  for (const name of ['light', 'dark']) classList.toggle(name, name === choice)
}
