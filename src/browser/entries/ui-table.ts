import { beforeRequest } from '../ui/swaps.ts'
import { isOfTable } from '../ui/table-parameters.ts'

// Since this table was drawn, another may have changed its own part of the address. And a blank filter is no state.
beforeRequest((source, request) => {
  const table = source.closest<HTMLElement>('[data-table]')
  if (!table || !source.matches('[hx-sync^="closest [data-table]"]')) return

  const isOwn = ([name]: [string, unknown]): boolean => isOfTable(name, table.dataset.table as string)
  const asked = [...new URLSearchParams(request.action.slice(1)), ...request.body] as [string, string][]
  const others = [...new URLSearchParams(location.search)].filter((pair) => !isOwn(pair))

  request.action = `?${new URLSearchParams([...others, ...asked.filter((pair) => isOwn(pair) && pair[1] !== '')])}`
  request.body = new FormData()
})
