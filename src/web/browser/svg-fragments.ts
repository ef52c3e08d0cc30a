import type { SwapDetail, SwapTask } from './htmx.ts'

/**
 * These hooks parse a response again as SVG if it goes inside an `<svg>`. htmx parses every response as HTML, where
 * `<circle>` is an unknown element that displays nothing.
 */
export const svgHooks: object = {
  htmx_before_swap(_: Element, { ctx, tasks }: SwapDetail) {
    for (const task of tasks.filter(targetsSvg)) {
      const template = document.createElement('template')
      template.content.append(task.fragment)

      // The raw text is used if possible, because htmx has removed a shape's `<title>` to use it as the page's title.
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
