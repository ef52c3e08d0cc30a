import { Pagination, type TableQuery } from 'kingpost/ui'

export function PaginationDemo({
  query,
}: {
  query: TableQuery
}) {
  return (
    <Pagination
      page={query.page ?? 1}
      pages={20}
      href={(page) => `?page=${page}#pagination`}
    />
  )
}
