import { createRequire } from 'node:module'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { loadApp } from 'kingpost/node'
import { expect, test } from 'vitest'
import { launchBrowser } from '../support/browser.ts'
import { run } from '../support/command.ts'
import { atEnd, createProject, root } from '../support/project.ts'

const project = createProject({
  'app.ts': `import { createApp, query } from 'kingpost'
    export default createApp({
      static: { '/': 'public' },
      api: {
        report: query((day: Date, id: bigint, tags: Set<string>) => ({
          day, id, tags,
          totals: new Map([[1n, [day]]]),
          link: new URL('https://example.com/'),
          bytes: new Uint8Array([0, 255]),
          gaps: [undefined, 1],
          text: day.toISOString() + '</script>',
          loose: { $date: 1 } as unknown,
        })),
        days: query((after?: Date) => ({ day: new Date(Number(after ?? 0) + 1) })),
      },
    })`,
  'page.jsx': `
    import { HydrationBoundary, QueryClient, QueryClientProvider, useInfiniteQuery, useQuery } from '@tanstack/react-query'
    import { useEffect } from 'react'
    import { deserializeData, serializeData } from './queries.ts'

    export const createQueryClient = () => new QueryClient({
      defaultOptions: { queries: { staleTime: 60_000 }, dehydrate: { serializeData }, hydrate: { deserializeData } },
    })
    export const reportOptions = (queries) => queries.report.queryOptions(new Date(5), 2n ** 64n, new Set(['a']))
    export const daysOptions = (queries) =>
      queries.days.infiniteQueryOptions({}, { cursor: 'after', getNextPageParam: (page) => page.day })

    function Report({ queries }) {
      const { day, id, tags, totals, link, bytes, gaps, text, loose } = useQuery(reportOptions(queries)).data
      const { data, fetchNextPage } = useInfiniteQuery(daysOptions(queries))
      useEffect(() => document.body.classList.add('hydrated'), [])

      const parts = [day.getTime(), id + 1n, tags.has('a'), totals.get(1n)[0].getTime(), link.host, bytes.join('-'), typeof gaps[0], text, loose.$date]
      return <>
        <p>{parts.join(' ')}</p>
        <button onClick={() => fetchNextPage()}>{data.pages.map(({ day }, at) => data.pageParams[at]?.getTime() + '>' + day.getTime()).join(' ')}</button>
      </>
    }

    export const Page = ({ queries, state }) => (
      <QueryClientProvider client={createQueryClient()}>
        <HydrationBoundary state={state}><Report queries={queries} /></HydrationBoundary>
      </QueryClientProvider>
    )`,
  'server.jsx': `
    import { dehydrate } from '@tanstack/react-query'
    import { renderToString } from 'react-dom/server'
    import { createClient } from './client.ts'
    import { createQueryClient, daysOptions, Page, reportOptions } from './page.jsx'
    import { createQueries } from './queries.ts'

    export async function render(url) {
      const queries = createQueries(createClient({ url }))
      const queryClient = createQueryClient()
      await queryClient.prefetchQuery(reportOptions(queries))
      await queryClient.prefetchInfiniteQuery({ ...daysOptions(queries), pages: 2 })

      const state = dehydrate(queryClient)
      return '<!doctype html><main>' + renderToString(<Page queries={queries} state={state} />) + '</main>' +
        '<script type="application/json">' + JSON.stringify(state).replaceAll('<', '\\\\u003c') + '</script><script src="/browser.js"></script>'
    }`,
  'browser.jsx': `
    import { hydrateRoot } from 'react-dom/client'
    import { createClient } from './client.ts'
    import { Page } from './page.jsx'
    import { createQueries } from './queries.ts'

    const state = JSON.parse(document.querySelector('script').textContent)
    hydrateRoot(document.querySelector('main'), <Page queries={createQueries(createClient())} state={state} />)`,
  'public/blank.html': '',
})

function bundle(entry, outfile, platform) {
  const nodePaths = [join(root, 'examples/react/node_modules')]
  const tsconfigRaw = { compilerOptions: { jsx: 'react-jsx' } }
  buildSync({
    absWorkingDir: project.folder,
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform,
    nodePaths,
    tsconfigRaw,
    jsx: 'automatic',
  })
}

test('queries that the server prefetched hydrate in a browser with every value intact, and are not fetched again', async () => {
  expect(await run(project, ['generate', 'app.ts', '--client', 'client.ts', '--tanstack', 'queries.ts'])).toMatchObject(
    { code: 0 },
  )
  bundle('server.jsx', 'server.cjs', 'node')
  bundle('browser.jsx', 'public/browser.js', 'browser')

  const app = await loadApp(project.path('app.ts'))
  const { url } = await app.listen({ port: 0 })
  atEnd(() => app.close())
  project.write({ 'public/index.html': await createRequire(import.meta.url)(project.path('server.cjs')).render(url) })

  const page = await (await launchBrowser())(`${url}/blank.html`)
  const [errors, calls] = [[], []]
  page.on('pageerror', (error) => errors.push(error.message))
  page.on('request', (request) => request.method() === 'POST' && calls.push(request.postDataJSON().params))
  await page.goto(url)
  await page.waitForSelector('.hydrated')

  await page.getByRole('button', { name: 'undefined>1 1>2', exact: true }).click()
  await page.getByRole('button', { name: 'undefined>1 1>2 2>3' }).waitFor()
  expect(await page.textContent('p')).toBe(
    '5 18446744073709551617 true 5 example.com 0-255 undefined 1970-01-01T00:00:00.005Z</script> 1',
  )
  expect([errors, calls]).toEqual([[], [['1970-01-01T00:00:00.002Z']]])
})
