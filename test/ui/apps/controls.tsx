import { createApp, type MinLength } from 'kingpost'
import { type Child, call, Form, refresh, target, toast } from 'kingpost/html'
import {
  Checkbox,
  Combobox,
  ComboboxOption,
  Input,
  RadioGroup,
  Select,
  Slider,
  Switch,
  Table,
  type TableColumn,
  type TableQuery,
  Textarea,
} from 'kingpost/ui'

const result = target('result')
let drawn = 0

function Layout({ children }: { children: Child }) {
  return (
    <main>
      <title>Controls</title>
      <h1 id="drawn">{drawn++}</h1>
      <span id="redraw" {...call(redraw).on('redraw')} />
      {children}
      <p {...result} />
    </main>
  )
}

const redraw = () => refresh()

interface Order {
  title: string & MinLength<3>
  notes: string
  size: 'small' | 'large'
  extras: string[]
  speed: 1 | 2
  isGift?: boolean
  isUrgent?: boolean
  amount: number
  fruit?: string
  picture?: File
}

const order = ({ picture: _, ...input }: Order) => JSON.stringify(input)
const setAlerts = (isOn: boolean) => toast(`Alerts: ${isOn}`)
const pick = (fruit: string) => toast(`Picked "${fruit}"`)

function findFruit(_basket: number, text: string) {
  return ['Apple', 'Apricot', 'Banana']
    .filter((name) => name.toLowerCase().includes(text))
    .map((name) => <ComboboxOption value={name.slice(0, 3).toUpperCase()}>{name}</ComboboxOption>)
}

const form = () => (
  <Form action={call(order).render(result)} submit="Order">
    <Input name="title" label="Title" hint="Short" />
    <Textarea name="notes" label="Notes" />
    <Select name="size" label="Size" options={['small', 'large']} />
    <Select name="extras" label="Extras" options={['bag', 'card']} multiple />
    <RadioGroup
      name="speed"
      label="Speed"
      value={1}
      options={[
        { value: 1, label: 'Slow' },
        { value: 2, label: 'Fast' },
      ]}
    />
    <Checkbox name="isGift" label="Gift" checked />
    <Switch name="isUrgent" label="Urgent" />
    <Slider name="amount" label="Amount" value={5} max={10} />
    <Combobox name="fruit" label="Fruit" search={call(findFruit, 1)} />
    <Input name="picture" label="Picture" type="file" />
  </Form>
)

const alone = () => (
  <>
    <Switch name="isOn" label="Alerts" {...call(setAlerts)} />
    <Combobox
      name="fruit"
      label="Fruit"
      value={{ value: 'BAN', label: 'Banana' }}
      search={call(findFruit, 1)}
      {...call(pick)}
    />
  </>
)

const files = Array.from({ length: 12 }, (_, index) => ({
  name: `file ${index + 1}`,
  kind: index % 3 ? 'text' : 'image',
}))

const columns: TableColumn<(typeof files)[number]>[] = [
  { key: 'name', label: 'Name', sortable: true },
  { key: 'kind', label: 'Kind', filter: ['text', 'image'] },
]

const table = (query: TableQuery<'name' | 'kind'> & { folder?: string }) => (
  <Table label="Files" rows={files} columns={columns} query={query} pageSize={5} searchable />
)

const tables = ({ own = {}, shared = {} }: { own?: TableQuery; shared?: TableQuery }) => (
  <>
    <Table label="Own" rows={files} columns={columns} query={own} prefix="own" />
    <Table label="Shared" rows={files} columns={columns} query={shared} prefix="shared" />
  </>
)

export default createApp({
  pages: { '/form': form, '/alone': alone, '/table': table, '/tables': tables },
  actions: { redraw, order, setAlerts, pick, findFruit },
  layout: Layout,
  csp: 'strict',
  translate: (text) => ({ '{0}–{1} of {2}': '{0} to {1} from {2}' })[text],
})
