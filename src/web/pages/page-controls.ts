import { type Directive, Markup } from '../html/node.ts'

/**
 * Makes a button switch between the light and dark themes, or select the theme `to`. The choice is stored in a cookie,
 * so pages never flash in the wrong theme.
 */
export function toggleTheme(to?: 'light' | 'dark' | 'system'): { '~theme': Directive } {
  return {
    '~theme': {
      '~apply'({ tag, props }, writer) {
        writer.requireScript('theme')
        return new Markup(tag, { ...props, 'data-theme-toggle': to ?? true })
      },
    },
  }
}

/**
 * Makes the links and GET forms inside an element swap the page without a reload. Pass `false` to load pages normally.
 */
export function navigation(swaps = true): { 'hx-boost:inherited': string } {
  return { 'hx-boost:inherited': String(swaps) }
}
