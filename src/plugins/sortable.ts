import { definePlugin, type Plugin } from '../index.ts'
import { ownUrl } from './own-url.ts'

/**
 * Adds the directive `x-sortable`. The visitor can reorder the element's children by dragging, or with Alt and the
 * arrow keys. The element then fires a `sorted` event. Needs the package `sortablejs`.
 *
 * @example <form {...call(saveOrder).on('sorted')} x-data x-sortable>
 */
export function sortable(): Plugin {
  return definePlugin({
    name: 'sortable',
    version: '1.0.0',
    description: 'Lists that can be put in another order.',
    browserFiles: [new URL('./sortable.browser.js', ownUrl)],
    css: '@layer components { [x-sortable] > * { cursor: grab } .sortable-ghost { opacity: 0.4 } }',
  })
}
