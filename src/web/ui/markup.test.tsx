import { render } from 'kingpost/html'
import * as kit from 'kingpost/ui'
import { Avatar, Button, Card, Dialog, Input, Menu, Pagination, Tab, Table, Tabs } from 'kingpost/ui'
import { describe, expect, test } from 'vitest'

const listTexts = async (markup, tag) =>
  [...(await render(markup)).matchAll(new RegExp(`<${tag}\\b[^>]*>(.*?)</${tag}>`, 'g'))].map(([, inner]) =>
    inner.replace(/<[^>]*>/g, ''),
  )

const trigger = <button type="button">Open</button>
const needs = {
  Avatar: { name: 'Team' },
  Breadcrumb: { items: [] },
  Confirm: { trigger, title: 'Sure?' },
  Dialog: { trigger, title: 'Title' },
  Menu: { trigger },
  Money: { value: 1250, currency: 'EUR' },
  MoneyInput: { name: 'price', currency: 'EUR' },
  NavLink: { href: '/' },
  Pagination: { page: 1, pages: 2, href: String },
  Popover: { trigger },
  RadioGroup: { name: 'size', label: 'Size', options: ['small'] },
  Select: { options: [] },
  Sheet: { trigger, title: 'Title' },
  Table: { label: 'Rows', rows: [], columns: [] },
  Tabs: { label: 'Views' },
  Tooltip: { text: 'Hint', children: trigger },
}
// Icon reads its drawings from dist/, so test/ui/icons.test.tsx covers it.
const standalone = Object.entries(kit).filter(
  ([name]) => !/^(Combobox|Icon|Tab|Toaster|showToast|applyTableQuery|\w+Chart|Sparkline)$/.test(name),
)

test.each(standalone)(
  '%s renders with no server and no style, and passes on class and attributes',
  async (name, Component) => {
    const html = await render(<Component {...needs[name]} class="mine" data-own="yes" />)

    expect(html).toMatch(/ class="[^"]*\bmine"/)
    expect(html).toContain(' data-own="yes"')
    expect(html).not.toContain(' style=')
  },
)

test("the caller's class replaces the one that it conflicts with", async () => {
  const html = await render([<Card class="p-2" />, <Button class="h-20" />, <Input class="h-20" />])
  expect(html).not.toMatch(/\b(p-6|h-9)\b/)
})

test('a button submits nothing by default, and a disabled link leads nowhere', async () => {
  expect(await render(<Button />)).toMatch(/^<button type="button"/)
  expect(await render(<Button href="/next" />)).toMatch(/^<a href="\/next"/)
  expect(await render(<Button href="/next" disabled />)).not.toContain('href')
})

test.each([
  ['design and build team', 'DT'],
  ['équipe', 'É'],
  ['  ', ''],
])('the avatar of "%s" shows "%s"', async (name, initials) => {
  expect(await listTexts(<Avatar name={name} />, 'span')).toEqual([initials])
})

test.each([
  [1, 3, '1 2 3'],
  [4, 20, '1 2 3 4 5 … 20'],
  [10, 20, '1 … 9 10 11 … 20'],
  [99, 20, '1 … 16 17 18 19 20'],
  [1, 0, ''],
])('page %i of %i links to %s', async (page, pages, shown) => {
  expect((await listTexts(<Pagination page={page} pages={pages} href={String} />, 'li')).join(' ').trim()).toBe(shown)
})

describe('the rows of a table', () => {
  const rows = [
    { name: 'b10', size: 9, secret: 'x' },
    { name: 'É', size: null, secret: 'y' },
    { name: 'b9', size: 10, secret: 'a' },
  ]
  const columns = [
    { key: 'name', label: 'Name', sortable: true },
    { key: 'size', label: 'Size', sortable: true, cell: () => '' },
  ]
  const shown = async (query, more) =>
    (await listTexts(<Table label="Files" rows={rows} columns={columns} query={query} {...more} />, 'td'))
      .join(' ')
      .split(/ +/)
      .filter(Boolean)
      .join(' ')

  test.each([
    ['sort as a person would', { sort: 'name' }, 'b9 b10 É'],
    ['have blanks last going up', { sort: 'size' }, 'b10 b9 É'],
    ['have blanks last going down', { sort: 'size', order: 'desc' }, 'b9 b10 É'],
    ['are searched without case or accents', { search: 'e' }, 'É'],
    ['are not searched by a field that has no column', { search: 'x' }, 'No results.'],
    ['are not sorted or filtered by one', { sort: 'secret', filter: { secret: 'x' } }, 'b10 É b9'],
  ])('%s', async (_, query, expected) => {
    expect(await shown(query)).toBe(expected)
  })

  test('are those of the last page for one past the end', async () => {
    expect(await shown({ page: 9 }, { pageSize: 2 })).toBe('b9')
  })

  test('are shown as given when there is a total', async () => {
    expect(await shown({ sort: 'name', page: 2 }, { total: 30, pageSize: 3 })).toBe('b10 É b9')
  })
})

test.each([
  [<Dialog title="Lost" />, /Nothing can open the <Dialog> "Lost"/],
  [<Menu trigger="More" />, /The trigger of <Menu> must be one element/],
  [<Tab name="one" label="One" />, /"one" is outside <Tabs>/],
  [<Tabs label="Views">text</Tabs>, /is not a <Tab>/],
  [<Table label="Files" rows={[]} columns={[]} searchable />, /"Files" has searchable, but no query/],
  [<Table label="Files" rows={Promise.resolve([])} columns={[]} />, /rows of the table "Files" .* Await it/],
  [<Table label="Files" rows={[{}]} columns={[]} select="ids" />, /row of the table "Files" has no key/],
  [<Table label="Files" rows={[{ a: 1 }, { a: 1 }]} columns={[]} rowKey="a" />, /Two rows .* have the key "1"/],
  [<Table label="Files" rows={[]} columns={[]} bulkActions="Go" />, /"Files" needs the name of a list parameter/],
  [<Table label="Files" rows={[]} />, /columns of the table "Files" must be an array, not undefined/],
  [<kit.Select options={{ a: 'A' }} />, /options of a <Select> .* not of type object/],
  [<kit.Breadcrumb />, /items of <Breadcrumb>/],
  [<Pagination page={1} pages={2.5} href={String} />, /page 1 of 2.5/],
])('a misuse says what is wrong (%#)', async (markup, message) => {
  await expect(render(markup)).rejects.toThrow(message)
})
