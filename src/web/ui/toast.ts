import { type Child, type Directive, Markup } from '../html/node.ts'
import { requirePageRendering } from '../pages/page-rendering.ts'
import { requireScripts } from './scripts.ts'

/**
 * Returns props that make a button show a toast when it is clicked, without a server call. The default kind is
 * `success`.
 *
 * @example
 * ```tsx
 * import { Button, showToast } from 'kingpost/ui'
 *
 * export const help = <Button {...showToast('Write to the shop to change an order.')}>Help</Button>
 * ```
 */
export function showToast(text: string, kind: 'success' | 'error' = 'success'): { '~toast': Directive } {
  return {
    '~toast': {
      '~apply'({ tag, props }, writer) {
        requirePageRendering(writer, 'showToast()')
        return [Toaster(), new Markup(tag, { ...props, 'data-toast': JSON.stringify({ text, kind }) })]
      },
    },
  }
}

/**
 * Lets the page's own scripts show a toast, by dispatching a bubbling `toast` event whose detail is `{ text, kind }`.
 * The server's `toast()` works without this component.
 *
 * @example
 * ```tsx
 * import { Toaster } from 'kingpost/ui'
 *
 * export const copy = (
 *   <>
 *     <Toaster />
 *     <button x-on:click="$dispatch('toast', { text: 'Copied' })">Copy</button>
 *   </>
 * )
 * ```
 */
export function Toaster(): Child {
  // A page has the container for toasts only if it loads the `actions` script.
  return requireScripts('actions', 'ui-toast')
}
