import { createApp, mutation, query } from 'kingpost'
import { mermaid, metrics } from 'kingpost/plugins'
import { collector } from './collector.ts'
import { sendLoad, stretch } from './load.ts'
import { dashboardPage, liveOverview } from './pages/dashboard.tsx'

export default createApp({
  api: { stretch: query(stretch) },
  pages: { '/': dashboardPage },
  actions: { liveOverview, sendLoad: mutation(sendLoad, { rateLimit: { limit: 10, window: 60_000 } }) },
  plugins: [metrics(), mermaid(), collector],
  csp: 'strict',
  theme: 'ocean',
  timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
  // The load would drown everything else.
  requestLog: false,
})
