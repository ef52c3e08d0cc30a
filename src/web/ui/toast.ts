import { type Child, type Directive, Markup } from '../html/node.ts'
import { pageOf } from '../pages/page-rendering.ts'
import { scripts } from './scripts.ts'

/** For a button that shows a toast when it is pressed, with no call to the server. */
export function showToast(text: string, kind: 'success' | 'error' = 'success'): { '~toast': Directive } {
  return {
    '~toast': {
      '~apply'({ tag, props }, writer) {
        pageOf(writer, 'showToast()')
        return [Toaster(), new Markup(tag, { ...props, 'data-toast': JSON.stringify({ text, kind }) })]
      },
    },
  }
}

/**
 * Lets the page's own scripts show a toast, by a bubbling `toast` event. The server's `toast()` does not need it.
 *
 * @example <button x-on:click="$dispatch('toast', { text: 'Copied' })">
 */
export function Toaster(): Child {
  // A page has the region for toasts only with the script for actions.
  return scripts('actions', 'ui-toast')
}
