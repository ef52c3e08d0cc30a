import type { SwapDetail, SwapTask } from './htmx.ts'

/** htmx parses every reply as HTML, where a `<circle>` is an unknown element that draws nothing. */
export const svgHooks: object = {
  htmx_before_swap(_: Element, { ctx, tasks }: SwapDetail) {
    for (const task of tasks.filter(targetsSvg)) {
      const template = document.createElement('template')
      template.content.append(task.fragment)

      // From the parsed markup htmx has taken a shape's <title>, for the page's own.
      const isOnlyTask = !ctx.text?.includes('<template hx')
      template.innerHTML = `<svg>${isOnlyTask ? ctx.text : template.innerHTML}</svg>`
      task.fragment.append(...(template.content.firstChild as Element).childNodes)
      ctx.title = ''
    }
  },
}

function targetsSvg({ target, swapSpec }: SwapTask): boolean {
  const parent = /^(outer|before$|after$|beforebegin|afterend)/.test(swapSpec.style) ? target?.parentElement : target
  return parent instanceof SVGElement && parent.localName !== 'foreignObject'
}
