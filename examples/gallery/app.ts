import { createApp } from 'kingpost'
import { homePage, sectionPage } from './pages.tsx'
import { actions } from './sections.ts'
import { chooseTheme, themeCss } from './themes.tsx'

export default createApp({
  pages: { '/': homePage, '/:section': sectionPage },
  actions: { ...actions, chooseTheme },
  css: themeCss,
  csp: 'strict',
})
