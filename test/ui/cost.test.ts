import { element, render } from 'kingpost/html'
import { Badge } from 'kingpost/ui'
import { expect, test } from 'vitest'
import { serve } from '../support/serve.ts'

const serveWith = (names, pages) =>
  serve(`
    import { createApp } from 'kingpost'
    import { element } from 'kingpost/html'
    ${names && `import { ${names} } from 'kingpost/ui'`}
    export default createApp({ pages: { ${pages} } })`)

async function classesSentBy({ send }) {
  const sheet = (await send(/href="([^"]+\.css)"/.exec((await send('/')).text)[1])).text
  return new Set(sheet.match(/(?<=[\s{},(]\.)(?!\d)(\\.|[\w-])+/g).map((name) => name.replaceAll('\\', '')))
}

test('a component adds its own classes to the sheet, and those of no other', async () => {
  const without = await classesSentBy(await serveWith('', `'/': () => element('p', { class: 'italic' })`))
  const sent = await classesSentBy(await serveWith('Badge', `'/': () => element(Badge, {})`))
  const variants = ['primary', 'secondary', 'outline', 'success', 'warning', 'destructive']
  const html = await render(variants.map((variant) => element(Badge, { variant })))
  const own = html.match(/(?<=class=")[^"]+/g).flatMap((classes) => classes.split(' '))

  expect(own.filter((name) => !sent.has(name))).toEqual([])
  expect([...sent].filter((name) => !without.has(name) && !own.includes(name))).toEqual([])
})

/** For each component with a look of its own, a class that no other here has. */
const marks = {
  Accordion: /details-content/,
  BarChart: /^text-chart-5$/,
  Dialog: /^backdrop:bg-black/,
  Progress: /progress-bar/,
  Sidebar: /^bg-sidebar$/,
  Slider: /slider-thumb/,
  Switch: /^checked:before:start/,
  Table: /^h-11$/,
  Tabs: /^aria-selected:shadow-xs$/,
}
const halves = [0, 1].map((half) => Object.keys(marks).filter((_, index) => index % 2 === half))
const others =
  'Alert, Avatar, Breadcrumb, Button, Card, Combobox, Container, EmptyState, Grid, Input, Menu, Select, Tooltip'

test.each([...halves, []].map((names) => [names]))(
  'beside the basics, %j bring their rules and no others',
  async (names) => {
    const imported = [others, ...names].join(', ').replace('Accordion', 'Accordion, AccordionItem')
    const app = await serveWith(imported, `'/': () => element('p', { class: 'italic' }, [${imported}].length)`)
    const sent = [...(await classesSentBy(app))]

    expect(Object.keys(marks).filter((name) => sent.some((each) => marks[name].test(each)))).toEqual(names)
  },
)

test('a page loads the scripts of the components that it shows, and no others', async () => {
  const pages = {
    Badge: ['{}', []],
    Accordion: ['{}', []],
    Switch: [`{ label: 'On' }`, []],
    Sparkline: [`{ label: 'Trend', values: [1, 2] }`, []],
    Table: [`{ label: 'Rows', rows: [], columns: [] }`, []],
    Slider: [`{ label: 'Amount' }`, ['ui-slider']],
    Tabs: [`{ label: 'Views' }`, ['ui-ids', 'ui-tabs']],
    Dialog: [`{ title: 'Hello', open: true }`, ['ui-dialog', 'ui-ids']],
    Menu: [`{ trigger: element('button', {}) }`, ['ui-ids', 'ui-menu']],
    Navbar: [`{ children: 'Links' }`, ['ui-drawer']],
  }
  const routes = Object.entries(pages).map(([name, [props]]) => `'/${name}': () => element(${name}, ${props})`)
  const { send } = await serveWith(Object.keys(pages), routes)

  for (const [name, [, expected]] of Object.entries(pages)) {
    const { status, text } = await send(`/${name}`)
    const scripts = (text.match(/<script[^>]*>/g) ?? []).map((tag) => /assets\/([a-z-]+)-\w+\.js/.exec(tag)?.[1] ?? tag)
    expect([status, scripts.sort()], name).toEqual([200, expected])
  }
})
