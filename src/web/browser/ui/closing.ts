import { beforeSwap, type UiSwapTask } from './swaps.ts'

/** Closes what a form is in when the form succeeds, unless the reply has something to show there. */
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
