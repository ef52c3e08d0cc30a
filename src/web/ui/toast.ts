import { type Child, type Directive, Markup } from '../html/node.ts'
import { requirePageRendering } from '../pages/page-rendering.ts'
import { requireScripts } from './scripts.ts'

/** Returns props that make a button show a toast when it is clicked, without a server call. */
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
 * Lets the page's own scripts show a toast by dispatching a bubbling `toast` event. The server's `toast()` works
 * without this component.
 *
 * @example <button x-on:click="$dispatch('toast', { text: 'Copied' })">
 */
export function Toaster(): Child {
  // A page has the container for toasts only if it loads the `actions` script.
  return requireScripts('actions', 'ui-toast')
}
