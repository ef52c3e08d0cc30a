import { definePlugin, type Plugin } from '../index.ts'

/**
 * Adds `x-sortable`: the element's children can be dragged into another order, or moved with Alt and the arrow keys.
 * It then fires `sorted`. It needs `sortablejs`.
 *
 * @example <form {...call(saveOrder).on('sorted')} x-data x-sortable>
 */
export function sortable(): Plugin {
  return definePlugin({
    name: 'sortable',
    version: '1.0.0',
    description: 'Lists that can be put in another order.',
    browserFiles: [new URL('./sortable.browser.js', import.meta.url)],
    css: '@layer components { [x-sortable] > * { cursor: grab } .sortable-ghost { opacity: 0.4 } }',
  })
}
