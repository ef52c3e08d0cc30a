import { queryAll } from './delegation.ts'
import { onRender } from './htmx-events.ts'

const gap = 6
const viewportMargin = 8

/** Positions the matching popovers with JavaScript, in a browser that lacks CSS anchor positioning. */
export function keepPositioned(selector: string, findAnchor: (popover: HTMLElement) => Element | null): void {
  if (CSS.supports('position-area', 'top')) return

  const positionAll = (): void => {
    for (const popover of queryAll(`${selector}:popover-open`)) positionPopover(popover, findAnchor(popover))
  }
  onRender(positionAll)
  for (const name of ['scroll', 'resize']) addEventListener(name, positionAll, { capture: true, passive: true })
  // A popover has a size only after it opens. The animation frame callback runs then, before the next paint.
  addEventListener('beforetoggle', () => requestAnimationFrame(positionAll), true)
}

export function findTrigger({ id }: Element): HTMLElement | null {
  return document.querySelector(`[popovertarget="${CSS.escape(id)}"]`)
}

function positionPopover(popover: HTMLElement, anchor: Element | null): void {
  if (!anchor) return
  const { side, align } = popover.dataset
  const box = anchor.getBoundingClientRect()

  // A strict Content Security Policy allows style properties, but blocks the `style` attribute.
  Object.assign(popover.style, { positionArea: 'none', margin: '0', inset: 'auto', left: '0' })
  if (anchor.role === 'combobox') popover.style.width = `${box.width}px`
  const { offsetWidth: width, offsetHeight: height } = popover
  const { clientWidth, clientHeight } = document.documentElement

  const [above, below] = [box.top - gap - height, box.bottom + gap]
  const [fitsAbove, fitsBelow] = [above >= 0, below + height <= clientHeight]
  // The popover flips to the other side only if it fits there and does not fit on the requested side.
  const goesAbove = side === 'top' ? fitsAbove || !fitsBelow : fitsAbove && !fitsBelow
  const top = goesAbove ? above : below
  const left = box.left + (box.width - width) * getAlignmentFactor(align, anchor)

  popover.style.top = `${Math.max(0, Math.min(top, clientHeight - height))}px`
  popover.style.left = `${Math.max(viewportMargin, Math.min(left, clientWidth - width - viewportMargin))}px`
}

/** Returns 0 to align the left edges, 1 to align the right edges, and 0.5 to align the centers. */
function getAlignmentFactor(align: string | undefined, anchor: Element): number {
  if (align === 'center') return 0.5
  if (anchor.matches(':dir(rtl)')) return align === 'end' ? 0 : 1
  return align === 'end' ? 1 : 0
}
