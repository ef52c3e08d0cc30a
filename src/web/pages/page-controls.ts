import { type Directive, Markup } from '../html/node.ts'

/** For a button that switches between light and dark, or sets one. The choice is kept in a cookie, so no page flashes. */
export function toggleTheme(to?: 'light' | 'dark' | 'system'): { '~theme': Directive } {
  return {
    '~theme': {
      '~apply'({ tag, props }, writer) {
        writer.need('theme')
        return new Markup(tag, { ...props, 'data-theme-toggle': to ?? true })
      },
    },
  }
}

/** Has the links and GET forms inside an element swap the page with no reload. With `false`, they load it as usual. */
export function navigation(swaps = true): { 'hx-boost:inherited': string } {
  return { 'hx-boost:inherited': String(swaps) }
}
