import { type Directive, Markup } from '../html/node.ts'

/**
 * Makes a button switch between the light and dark schemes, or select the scheme `to`. It sets the class `light` or
 * `dark` on `<html>`, and stores the choice in a cookie. The server renders the class from the cookie, so pages never
 * flash in the wrong scheme. A page that gives `<html>` one of these classes itself keeps it.
 *
 * @example
 * ```tsx
 * import { toggleTheme } from 'kingpost/html'
 *
 * export const toggle = <button {...toggleTheme()}>Light or dark</button>
 * export const reset = <button {...toggleTheme('system')}>Follow the system</button>
 * ```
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
 * Makes the links, GET forms and redirects inside an element swap the page without a reload. Pass `false` to load pages
 * normally. A browser without the Navigation API loads each page normally.
 *
 * Until the new page arrives, the link has `aria-busy="true"` and the address stays. A later click wins over an earlier
 * one. Debounced calls are sent first, and the new page waits up to three seconds for them.
 *
 * | Part | What happens |
 * |---|---|
 * | Body | It is replaced, so Alpine components start again. Stores and toasts stay. |
 * | Head | The title, meta tags, styles and attributes of `<html>` become those of the new page. |
 * | Scroll | To the top or the anchor. Back, Forward and reload restore the position. |
 * | Focus | To the anchor, or else an `autofocus` element, the first `<h1>` or `<main>`. |
 * | Redirects | They are followed, and leave no entry in the history. |
 *
 * Back and Forward fetch the page again. What the visitor typed or chose comes back from the tab's memory, unless the
 * server's value has changed or the visitor discarded it. Passwords, card numbers and files are never kept.
 *
 * The new page's scripts run in order once its markup is in, with modules and deferred scripts last. Their listeners
 * for `alpine:init`, `DOMContentLoaded` and `load` are then called, and then Alpine starts.
 *
 * @example
 * ```tsx
 * import type { Layout } from 'kingpost'
 * import { navigation } from 'kingpost/html'
 *
 * export const layout: Layout = ({ children }) => <body {...navigation()}>{children}</body>
 * ```
 */
export function navigation(swaps = true): { 'hx-boost:inherited': string } {
  return { 'hx-boost:inherited': String(swaps) }
}
