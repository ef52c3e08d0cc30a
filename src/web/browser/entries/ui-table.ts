import { all } from '../ui/delegation.ts'
import { beforeRequest, beforeSwap } from '../ui/swaps.ts'
import { isOfTable } from '../ui/table-parameters.ts'

// Since this table was drawn, another may have changed its own part of the address. And a blank filter is no state.
beforeRequest((source, request) => {
  const table = tableOf(source)
  if (!table) return

  const isOwn = ([name]: [string, unknown]): boolean => isOfTable(name, table.dataset.table as string)
  const asked = [...new URLSearchParams(request.action.slice(1)), ...request.body] as [string, string][]
  const others = [...new URLSearchParams(location.search)].filter((pair) => !isOwn(pair))

  request.action = `?${new URLSearchParams([...others, ...asked.filter((pair) => isOwn(pair) && pair[1] !== '')])}`
  request.body = new FormData()
})

beforeSwap(({ ctx, tasks: [task] }) => {
  const table = tableOf(ctx.sourceElement)
  if (!table || !task || !ctx.finish) return

  const region = table.closest<HTMLElement>('[data-live]')
  if (region) renewArguments(region, ctx.text)
  if (task.fragment.getElementById(table.id)) return

  // htmx would put nothing in the table's place.
  task.swapSpec = { style: 'none' }
  if (!region)
    console.error(
      `This page does not draw the table "${table.querySelector('caption')?.textContent}", so it cannot apply its query. Have the page take the TableQuery, and draw the table.`,
    )
})

function tableOf(control: Element): HTMLElement | null {
  return control.matches('[hx-sync^="closest [data-table]"]') ? control.closest('[data-table]') : null
}

/** A stream that went on with the old query would undo the change with its next value. */
function renewArguments(region: HTMLElement, page: string): void {
  const streamOf = ({ dataset }: HTMLElement): string => JSON.parse(dataset.live as string)[0]
  const alike = (root: Document): HTMLElement[] =>
    all('[data-live]', root).filter((each) => streamOf(each) === streamOf(region))

  const renewed = alike(new DOMParser().parseFromString(page, 'text/html'))[alike(document).indexOf(region)]
  if (renewed) region.dataset.live = renewed.dataset.live
}
