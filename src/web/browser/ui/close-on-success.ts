import { beforeSwap, type UiSwapTask } from './htmx-events.ts'

/** Closes a dialog or popover when a form inside it succeeds, unless the response renders something in that overlay. */
export function closeOnSuccess<Overlay extends HTMLElement>(selector: string, close: (overlay: Overlay) => void): void {
  beforeSwap(({ ctx, tasks }) => {
    const overlay = ctx.sourceElement?.closest<Overlay>('[data-dialog], [data-popover]')
    const isSuccess = ctx.sourceEvent?.type === 'submit' && ctx.finish && (ctx.response?.status ?? 0) < 300
    const isPost = ctx.sourceElement?.matches('[hx-post]')

    if (overlay?.matches(selector) && isSuccess && isPost && !tasks.some((task) => rendersInside(overlay, task)))
      close(overlay)
  })
}

function rendersInside(overlay: Element, { target, fragment, swapSpec }: UiSwapTask): boolean {
  return overlay.contains(target) && fragment.hasChildNodes() && !['none', 'delete'].includes(swapSpec.style)
}
