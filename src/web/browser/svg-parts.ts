import type { SwapDetail, SwapTask } from './htmx.ts'

/** htmx parses every reply as HTML, where a `<circle>` is an unknown element that draws nothing. */
export const svgHooks: object = {
  htmx_before_swap(_: Element, { ctx, tasks }: SwapDetail) {
    for (const task of tasks.filter(goesIntoSvg)) {
      const holder = document.createElement('template')
      holder.content.append(task.fragment)

      // From the parsed markup htmx has taken a shape's <title>, for the page's own.
      const isAll = !ctx.text?.includes('<template hx')
      holder.innerHTML = `<svg>${isAll ? ctx.text : holder.innerHTML}</svg>`
      task.fragment.append(...(holder.content.firstChild as Element).childNodes)
      ctx.title = ''
    }
  },
}

function goesIntoSvg({ target, swapSpec }: SwapTask): boolean {
  const parent = /^(outer|before$|after$|beforebegin|afterend)/.test(swapSpec.style) ? target?.parentElement : target
  return parent instanceof SVGElement && parent.localName !== 'foreignObject'
}
