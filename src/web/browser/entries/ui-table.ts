import { queryAll } from '../ui/delegation.ts'
import { beforeRequest, beforeSwap } from '../ui/htmx-events.ts'
import { isTableParameter } from '../ui/table-parameters.ts'

// Other parameters are taken from the current URL, because another table may have changed them since this table was
// rendered. Blank filters are left out of the URL.
beforeRequest((source, request) => {
  const table = findTable(source)
  if (!table) return

  const belongsToTable = ([name]: [string, unknown]): boolean => isTableParameter(name, table.dataset.table as string)
  const requested = [...new URLSearchParams(request.action.slice(1)), ...request.body] as [string, string][]
  const others = [...new URLSearchParams(location.search)].filter((pair) => !belongsToTable(pair))

  request.action = `?${new URLSearchParams([...others, ...requested.filter((pair) => belongsToTable(pair) && pair[1] !== '')])}`
  request.body = new FormData()
})

beforeSwap(({ ctx, tasks: [task] }) => {
  const table = findTable(ctx.sourceElement)
  if (!table || !task || !ctx.finish) return

  const region = table.closest<HTMLElement>('[data-live]')
  if (region) updateLiveArguments(region, ctx.text)
  if (task.fragment.getElementById(table.id)) return

  // The response lacks the table, so htmx would replace the table with nothing.
  task.swapSpec = { style: 'none' }
  if (!region)
    console.error(
      `This page does not draw the table "${table.querySelector('caption')?.textContent}", so it cannot apply its query. Have the page take the TableQuery, and draw the table.`,
    )
})

function findTable(control: Element): HTMLElement | null {
  return control.matches('[hx-sync^="closest [data-table]"]') ? control.closest('[data-table]') : null
}

/** Restarts the live region with the new query. Otherwise the stream's next value would undo the change. */
function updateLiveArguments(region: HTMLElement, page: string): void {
  const getStreamName = ({ dataset }: HTMLElement): string => JSON.parse(dataset.live as string)[0]
  const listSameStreamRegions = (root: Document): HTMLElement[] =>
    queryAll('[data-live]', root).filter((each) => getStreamName(each) === getStreamName(region))

  const updated = listSameStreamRegions(new DOMParser().parseFromString(page, 'text/html'))[
    listSameStreamRegions(document).indexOf(region)
  ]
  if (updated) region.dataset.live = updated.dataset.live
}
