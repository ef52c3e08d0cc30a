import { queryAll } from '../ui/delegation.ts'
import { beforeRequest, beforeSwap } from '../ui/htmx-events.ts'
import { isTableParameter } from '../ui/table-parameters.ts'

// The filters are not fields of a form around the table, so their events are stopped before they reach that form.
for (const name of ['input', 'change', 'keydown']) addEventListener(name, onFilterEvent, true)

// Other parameters are taken from the current URL, because another table may have changed them since this table was
// rendered. Blank filters are left out of the URL.
beforeRequest((source, request) => {
  const table = findTable(source)
  if (!table) return

  const belongsToTable = ([name]: [string, unknown]): boolean => isTableParameter(name, table.dataset.table as string)
  const fields = queryAll<HTMLInputElement>('[name]', source).map(({ name, value }): [string, string] => [name, value])
  const requested = [...new URLSearchParams(request.action.slice(1)), ...fields]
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
      `This page does not render the table "${table.querySelector('caption')?.textContent}", so it cannot apply its query. Add a TableQuery parameter to the page, and render the table there.`,
    )
})

function onFilterEvent(event: Event): void {
  const filters = (event.target as Element).closest?.('[data-table] [data-filters]')
  const isEnter = event instanceof KeyboardEvent && event.key === 'Enter' && !event.isComposing
  if (!filters || (event.type === 'keydown' && !(isEnter && event.target instanceof HTMLInputElement))) return

  event.stopPropagation()
  if (isEnter) event.preventDefault()
  if (event.type !== 'change') filters.dispatchEvent(new Event(isEnter ? 'kingpost:search' : 'kingpost:filter'))
}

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
