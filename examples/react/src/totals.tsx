import { useQuery } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import { queries } from './api.ts'

export function Totals(): ReactNode {
  const { data } = useQuery(queries.books.totals.queryOptions())
  const figures = { Books: data?.books, Finished: data?.finished, 'Pages read': data?.pagesRead }

  return (
    <dl className="totals">
      {Object.entries(figures).map(([name, figure]) => (
        <div key={name} className="card">
          <dt>{name}</dt>
          <dd>{figure?.toLocaleString() ?? '–'}</dd>
        </div>
      ))}
    </dl>
  )
}
