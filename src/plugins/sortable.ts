import { definePlugin, type Plugin } from '../index.ts'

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
    // A Cloudflare Worker has no import.meta.url, and the file is compiled before it gets there.
    browserFiles: [new URL('./sortable.browser.js', import.meta.url ?? 'file:///')],
    css: '@layer components { [x-sortable] > * { cursor: grab } .sortable-ghost { opacity: 0.4 } }',
  })
}
