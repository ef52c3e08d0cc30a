import { queryAll } from './delegation.ts'
import { onRender } from './swaps.ts'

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
  const top = (side === 'top' ? fitsAbove || !fitsBelow : fitsAbove && !fitsBelow) ? above : below
  const share = align === 'center' ? 0.5 : (align === 'end') === anchor.matches(':dir(rtl)') ? 0 : 1
  const left = box.left + (box.width - width) * share

  popover.style.top = `${Math.max(0, Math.min(top, clientHeight - height))}px`
  popover.style.left = `${Math.max(viewportMargin, Math.min(left, clientWidth - width - viewportMargin))}px`
}
