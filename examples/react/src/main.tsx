import { QueryClient, QueryClientProvider } from '@tanstack/react-query'
import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { AddBook } from './add-book.tsx'
import { Shelf } from './shelf.tsx'
import { Totals } from './totals.tsx'

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={new QueryClient()}>
      <main>
        <header>
          <h1>Reading list</h1>
          <p>React and TanStack Query, on five plain functions.</p>
        </header>
        <Totals />
        <Shelf />
        <AddBook />
      </main>
    </QueryClientProvider>
  </StrictMode>,
)
