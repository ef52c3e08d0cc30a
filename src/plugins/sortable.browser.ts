import { defineDirective } from 'kingpost/alpine'
import Sortable from 'sortablejs'

defineDirective('sortable', (list, _, { cleanup }) => {
  const announce = (): void => {
    const ids = [...list.children].flatMap((item) => item.getAttribute('data-id') ?? [])
    list.dispatchEvent(new CustomEvent('sorted', { detail: ids, bubbles: true }))
  }

  const animation = matchMedia('(prefers-reduced-motion: reduce)').matches ? 0 : 150
  const dragging = Sortable.create(list, { animation, onUpdate: announce })
  cleanup(() => dragging.destroy())

  list.addEventListener('keydown', (event) => {
    const item = [...list.children].find((each) => each.contains(event.target as Node))
    const neighbour = { ArrowUp: item?.previousElementSibling, ArrowDown: item?.nextElementSibling }[event.key]
    if (!event.altKey || !item || !neighbour) return

    // The neighbour moves, since an element that is moved loses the focus.
    item[event.key === 'ArrowUp' ? 'after' : 'before'](neighbour)
    event.preventDefault()
    announce()
  })
})
