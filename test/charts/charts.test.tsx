import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import fc from 'fast-check'
import { render } from 'kingpost/html'
import { AreaChart, BarChart, LineChart, Sparkline } from 'kingpost/ui'
import { describe, expect, test } from 'vitest'
import { launchWatchedBrowser } from '../pages/support.ts'
import { typeCheck } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { serve } from '../support/serve.ts'

process.env.KINGPOST_SECRET ??= 'a secret for tests with more than 32 characters'
const open = await launchWatchedBrowser()
const axe = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8')

const at = (minutes) => new Date(Date.UTC(2026, 2, 1, 12, minutes))
const rowsOf = (values) => values.map((value, index) => ({ time: at(index), value }))
const draw = (Chart, data, more = {}) =>
  render(<Chart label="Load" data={data} x="time" series={{ value: 'Value' }} {...more} />)
const textsOf = (html) => [...html.matchAll(/<text[^>]*>(.*?)</g)].map(([, text]) => text)
const lineOf = (html) => /<path d="([^"]*)" class="fill-none/.exec(html)?.[1]

describe.each([LineChart, AreaChart, BarChart])('%o', (Chart) => {
  test.each([[[]], [[null, undefined, Number.NaN]]])('says that %j is no data', async (values) => {
    expect(textsOf(await draw(Chart, rowsOf(values)))).toContain('No data')
  })

  test('shows a single value', async () => {
    const html = await draw(Chart, rowsOf([7]))
    expect(html).toMatch(Chart === BarChart ? /<rect [^>]*height="8\d\.?\d*%"[^>]*fill-current/ : /<circle cx="50%"/)
    expect(html).toContain('aria-label="Load. Value: 7."')
  })

  test('keeps every mark inside the plot, whatever the values', async () => {
    const value = fc.oneof(
      fc.double({ min: -1e15, max: 1e15 }),
      fc.integer({ min: -3, max: 3 }),
      fc.constantFrom(null, Number.NaN, Infinity),
    )

    await fc.assert(
      fc.asyncProperty(fc.array(value, { maxLength: 8 }), async (values) => {
        const html = await draw(Chart, rowsOf(values))
        const places = [...html.matchAll(/ (?:c?[xy][12]?|height|width)="(-?[^"]+)%"/g)].map(([, number]) =>
          Number(number),
        )
        expect(html).not.toMatch(/NaN|Infinity|undefined/)
        expect(places.filter((place) => !(place >= 0 && place <= 100))).toEqual([])
      }),
      { seed: 7, numRuns: 60 },
    )
  })
})

test('a gap breaks the line, and is not drawn as zero', async () => {
  const html = await draw(LineChart, rowsOf([4, 4, null, 2, 2]))
  expect(lineOf(html)).toBe('M0,0L25,0M75,50L100,50')
  expect(html).toContain('<td>–</td>')
})

test('the value axis has fractions only if the values do', async () => {
  const marksOf = async (values) => textsOf(await draw(BarChart, rowsOf(values))).filter((text) => !text.includes(':'))

  expect(await marksOf([0, 1])).toEqual(['0', '1'])
  expect(await marksOf([2, 1])).toEqual(['0', '1', '2'])
  expect(await marksOf([2, 0.5])).toEqual(['0', '0.5', '1', '1.5', '2'])
})

test('a negative bar hangs below zero', async () => {
  const html = await draw(BarChart, rowsOf([10, -10]))
  expect(
    [...html.matchAll(/ y="([\d.]+)%" width="[^"]+" height="([\d.]+)%" rx/g)].map(([, y, height]) => [y, height]),
  ).toEqual([
    ['0', '50'],
    ['50', '50'],
  ])
})

test('a time axis has round times of its zone, and rows may come in any order', async () => {
  const rows = [120, 0, 60].map((minutes) => ({ time: at(minutes), value: minutes }))

  expect(
    textsOf(await draw(LineChart, rows, { timeZone: 'Asia/Kathmandu' })).filter((text) => text.includes(':')),
  ).toEqual(['18:00', '18:30', '19:00', '19:30'])
  expect(lineOf(await draw(LineChart, rows))).toMatch(/^M0,100/)
})

test('days and months are written as such', async () => {
  const dates = (step) => [0, 1, 2].map((index) => ({ time: step(index), value: 1 }))
  expect(
    textsOf(
      await draw(
        BarChart,
        dates((index) => new Date(Date.UTC(2026, 0, 5 + index))),
      ),
    ),
  ).toContain('Jan 6')
  expect(
    textsOf(
      await draw(
        BarChart,
        dates((index) => new Date(Date.UTC(2026, index))),
      ),
    ),
  ).toContain('Feb 2026')
})

test('range, min, max, format and legend have their effects', async () => {
  const html = await draw(LineChart, rowsOf([1, 95, 96]), {
    range: [at(1), at(5)],
    min: 90,
    max: 100,
    format: (value) => `${value}%`,
    legend: true,
  })

  expect(lineOf(html)).toBe('M0,50L25,40')
  expect(textsOf(html)).toEqual(expect.arrayContaining(['90%', '100%']))
  expect(html).toMatch(/<li[^>]*><span[^>]*><\/span>Value<\/li>/)
})

test('names and categories stay text', async () => {
  const html = await draw(BarChart, [{ time: '<script>', value: 1 }], { series: { value: '"><img>' } })
  expect(html).not.toMatch(/<script|<img/)
  expect(textsOf(html)).toContain('&lt;script&gt;')
})

test('a sparkline spans its box, and is level for equal values', async () => {
  expect(lineOf(await render(<Sparkline label="A" values={[-1, 3]} />))).toBe('M0,100L100,0')
  expect(lineOf(await render(<Sparkline label="A" values={[2, 2]} />))).toBe('M0,50L100,50')
  expect(await render(<Sparkline label="A" values={[]} />)).toContain('aria-label="A: No data"')
})

test('the types check x and series against the rows', async () => {
  const chart = (props) => `export const c${props.length} = <LineChart label="" data={rows} ${props} />`
  const lines = [
    "import { LineChart } from 'kingpost/ui'",
    'declare const rows: { at: Date; n?: number | null; name: string }[]',
    chart('x="at" series={{ n: "N" }}'),
    chart('x="when" series={{ n: "N" }}'),
    chart('x="at" series={{ name: "N" }}'),
  ]
  const output = await typeCheck(createProject({ 'a.tsx': lines.join('\n') }), ['a.tsx'], {
    types: ['node'],
    jsx: 'react-jsx',
    jsxImportSource: 'kingpost',
  })

  expect(output.match(/^a\.tsx\(\d/gm)).toEqual(['a.tsx(4', 'a.tsx(5'])
})

test('in a live region under a strict policy, a chart updates, shows values on hover, and passes axe', async () => {
  const { url, post } = await serve({
    'app.ts': "export { default } from './site.tsx'",
    'site.tsx': `import { type Context, createApp, topic } from 'kingpost'
      import { live } from 'kingpost/html'
      import { AreaChart } from 'kingpost/ui'
      const added = topic<null>('chart')
      const rows = [{ x: 1, a: 1234.5, b: 1 }, { x: 2, a: 20, b: 2 }]
      const Chart = () => <AreaChart label="Load" data={rows} x="x" series={{ a: 'Reads', b: 'Writes' }} />
      async function* watch(ctx: Context) {
        const updates = added.subscribe(ctx)
        yield <Chart />
        for await (const _ of updates) yield <Chart />
      }
      const add = () => { rows.push({ x: 3, a: 777, b: 3 }); return added.publish(null) }
      const home = () => <main {...live(watch)}><title>Chart</title><Chart /></main>
      export default createApp({ api: { add }, pages: { '/': home }, actions: { watch }, csp: 'strict', locale: 'de' })`,
  })
  const page = await open(url)
  const shown = page.locator('foreignObject >> visible=true')
  const box = await page.getByRole('img').boundingBox()

  expect(await shown.count()).toBe(0)
  await page.mouse.move(box.x + 5, box.y + 50)
  expect(await shown.textContent()).toBe('1Reads1.235Writes1')

  await page.mouse.move(box.x + box.width - 5, box.y + 50)
  await post('/api/add', [])
  await expect.poll(() => shown.textContent(), { timeout: 20_000 }).toBe('3Reads777Writes3')
  expect(page.faults).toEqual([])

  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme })
    expect(
      await page.evaluate(`${axe}; axe.run('figure').then(({ violations }) => violations.map(({ id }) => id))`),
    ).toEqual([])
  }
})

describe('awkward rows', () => {
  test('a bigint is drawn as its number', async () => {
    expect(await draw(BarChart, rowsOf([3n, 7n]))).toBe(await draw(BarChart, rowsOf([3, 7])))
  })

  test('a first row with no time leaves the axis one of times', async () => {
    const rows = rowsOf([1, 2, 3])
    expect(await draw(LineChart, [{ time: null, value: 9 }, ...rows])).toBe(await draw(LineChart, rows))
  })

  test('a long category is cut short on the axis alone', async () => {
    const html = await draw(
      BarChart,
      [...'ABCDEF'].map((letter) => ({ time: `${letter} department of sales`, value: 1 })),
    )
    expect(textsOf(html)).toContain('F departmen…')
    expect(html).toContain('<b>F department of sales</b>')
  })

  test.each([
    [rowsOf(['5']), {}, 'The series value of the chart "Load" has a value of type string'],
    [rowsOf([5]), { x: 'date' }, 'has x="date", but no row has such a field'],
    [rowsOf([5]), { series: ['value'] }, 'maps each field to its name'],
    [Promise.resolve([]), {}, 'The data of the chart "Load" must be an array, not a promise'],
  ])('a mistake is named, and is not shown as no data (%#)', async (data, more, message) => {
    await expect(draw(LineChart, data, more)).rejects.toThrow(message)
  })
})
