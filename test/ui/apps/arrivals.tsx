import { type Context, createApp, topic } from 'kingpost'
import { type Child, call, live, navigation, target, toast } from 'kingpost/html'
import {
  Accordion,
  AccordionItem,
  Button,
  Combobox,
  ComboboxOption,
  Confirm,
  Dialog,
  Input,
  Menu,
  MenuGroup,
  MenuItem,
  Navbar,
  NavGroup,
  NavLink,
  Popover,
  Separator,
  Sheet,
  Sidebar,
  Slider,
  Switch,
  showToast,
  Tab,
  Table,
  type TableQuery,
  Tabs,
  Tooltip,
} from 'kingpost/ui'

const slot = target('slot')
const ticks = topic<null>('ticks')
let drawn = 0
let hasAlerts = false

const say = (text: string) => toast(text)
const tick = (ctx: Context) => ticks.publish(ctx, null)
const findFruit = (text: string) =>
  ['Apple', 'Apricot', 'Banana']
    .filter((name) => name.toLowerCase().includes(text))
    .map((name) => <ComboboxOption value={name}>{name}</ComboboxOption>)

function setAlerts(isOn: boolean) {
  hasAlerts = isOn
  return toast(`Alerts: ${isOn}`)
}

const files = (query: TableQuery) => (
  <Table
    label="Files"
    rows={['b', 'c', 'a'].map((name) => ({ name, kind: name === 'b' ? 'image' : 'text' }))}
    query={query}
    pageSize={2}
    searchable
    columns={[
      { key: 'name', label: 'Name', sortable: true },
      { key: 'kind', label: 'Kind', filter: ['text', 'image'] },
    ]}
  />
)

const parts = () => (
  <div class="grid justify-items-start gap-2">
    <p id="drawn">{drawn++}</p>
    <Navbar>
      <NavLink href="#bar" current>
        In the bar
      </NavLink>
    </Navbar>
    <Sidebar>
      <NavGroup label="Places">
        <NavLink href="#side">At the side</NavLink>
      </NavGroup>
    </Sidebar>
    <Tabs label="Views">
      <Tab name="one" label="One">
        First
      </Tab>
      <Tab name="two" label="Two">
        Second
      </Tab>
    </Tabs>
    <Accordion>
      <AccordionItem title="Upper" open>
        Above
      </AccordionItem>
      <AccordionItem title="Lower">Below</AccordionItem>
    </Accordion>
    <Menu trigger={<Button>More</Button>}>
      <MenuGroup label="Editing">
        <MenuItem checked>Wrap</MenuItem>
      </MenuGroup>
      <Separator />
      <MenuItem variant="destructive" {...call(say, 'It is cut')}>
        Cut
      </MenuItem>
    </Menu>
    <Combobox name="fruit" label="Fruit" search={call(findFruit)} />
    <Dialog trigger={<Button>Dialog</Button>} title="A dialog" description="About it">
      <Input label="In the dialog" hint="A hint" error="It is wrong" />
    </Dialog>
    <Sheet trigger={<Button>Sheet</Button>} title="A sheet" description="About it">
      <Input label="In the sheet" />
    </Sheet>
    <Confirm trigger={<Button>Delete</Button>} title="Sure?" variant="destructive" {...call(say, 'It is deleted')} />
    <Popover trigger={<Button>Popover</Button>} title="A popover">
      <Input label="In the popover" />
    </Popover>
    <Tooltip text="A tip">
      <Button>Tipped</Button>
    </Tooltip>
    <Button {...showToast('It failed', 'error')}>Toast</Button>
    <Switch name="isOn" label="Alerts" checked={hasAlerts} {...call(setAlerts)} />
    <Slider label="Amount" value={5} max={10} />
  </div>
)

async function* watch(ctx: Context, query: TableQuery) {
  const changes = ticks.subscribe(ctx)
  await changes.ready

  yield [parts(), files(query)]
  for await (const _ of changes) yield [parts(), files(query)]
}

const Layout = ({ children }: { children: Child }) => (
  <body {...navigation()}>
    <title>Arrivals</title>
    <main class="p-4 pb-40">
      <h1>Arrivals</h1>
      <span id="redraw" {...call(tick).on('redraw')} />
      {children}
    </main>
  </body>
)

const everything = (query: TableQuery) => [parts(), files(query)]
const home = () => (
  <>
    <a href="/everything">Go</a>
    <Button {...call(everything, {}).render(slot)}>Fetch</Button>
    <div {...slot} />
  </>
)

export default createApp({
  pages: {
    '/': home,
    '/everything': everything,
    '/replaced': (query: TableQuery) => [
      <Button {...call(everything, query).render(slot)}>Fetch</Button>,
      <div {...slot}>{files(query)}</div>,
    ],
    '/live': (query: TableQuery) => <div {...live(watch, query)} />,
  },
  actions: { say, setAlerts, tick, findFruit, watch, everything },
  layout: Layout,
  csp: 'strict',
})
