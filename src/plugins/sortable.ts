import { definePlugin, type Plugin } from '../index.ts'

/**
 * Adds the directive `x-sortable`. The visitor can reorder the element's children by dragging, or with Alt and the
 * arrow keys while a child has the focus. Needs the package `sortablejs`.
 *
 * The element then fires a `sorted` event, whose `detail` lists the `data-id` of each child. In a form, the fields are
 * sent in their new order.
 *
 * @example
 * ```tsx
 * import { call } from 'kingpost/html'
 *
 * declare function saveOrder(ids: string[]): void
 *
 * export const Steps = ({ ids }: { ids: string[] }) => (
 *   <form {...call(saveOrder).on('sorted')} x-data x-sortable>
 *     {ids.map((id) => <input name="ids" value={id} readonly />)}
 *   </form>
 * )
 * ```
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
