import { type Context, createApp, fail, type Int, type User } from 'kingpost'
import { type Child, call, Form, navigation, redirect, refresh, toast } from 'kingpost/html'
import { Button, Combobox, ComboboxOption, Dialog, Input, Money, Navbar, Popover, Sheet } from 'kingpost/ui'

const probe = (globalThis as unknown as { probe: { calls: unknown[]; gate?: Promise<void> } }).probe

interface Invoice {
  title: string
  isPaid: boolean
  password?: string
  pin?: string
  scan?: File
  owner?: Int
  tags: Int[]
  lines: { id?: Int; text: string; price: Int }[]
}

const people = ['Ada', 'Grace'].map((label, index) => ({ value: index + 1, label }))
const findPeople = (_text: string) =>
  people.map(({ value, label }) => <ComboboxOption value={value}>{label}</ComboboxOption>)

async function save(_ctx: Context<User>, id: number, { scan, ...invoice }: Invoice) {
  await probe.gate
  if (invoice.title === 'bad') return fail('BAD', { issues: [{ path: ['title'], message: 'is bad' }] })
  probe.calls.push({ id, ...invoice })
  return invoice.title === 'leave' ? redirect('/other') : toast('Saved.')
}

const note = (_ctx: Context<User>, input: { id?: Int; text: string }) => void probe.calls.push(input)
const NoteForm = () => (
  <Form action={note} warnUnsaved submit="Add note">
    <Input name="text" label="Text" />
  </Form>
)
const openNote = (id: number) => (
  <Dialog open title="Edit note">
    <Form action={note} warnUnsaved submit="Save note">
      <input type="hidden" name="id" value={id} />
      <Input name="text" label="Text" />
    </Form>
  </Dialog>
)
const openText = (text: string) => (
  <Dialog open title="Edit text">
    <Form action={note} values={{ text }} warnUnsaved submit="Save note">
      {(Field) => <Field name="text" />}
    </Form>
  </Dialog>
)

function signIn(ctx: Context, next: string, name: string) {
  ctx.setCookie('user', name)
  return redirect(next)
}
const redraw = () => refresh()

const lines = [
  { id: 1, text: 'Tea', price: 100 },
  { id: 2, text: 'Jam', price: 250 },
]

const Editor = ({ id, warns = true }: { id: number; warns?: boolean }) => (
  <Form
    action={call(save, id)}
    values={{ title: 'First', isPaid: true, tags: [1], lines }}
    warnUnsaved={warns}
    submit="Save"
  >
    {(Field) => (
      <>
        <Field name="title" />
        <Field name="isPaid" />
        <Field name="password" />
        <Field name="pin" type="password" />
        <Field name="scan" />
        <Combobox name="owner" label="Owner" search={call(findPeople)} />
        <Combobox multiple name="tags" label="Tags" search={call(findPeople)} options={people.slice(0, 1)} />
        <Field name="lines">
          {(row) => (
            <>
              <Field name={`${row}.id`} type="hidden" />
              <Field name={`${row}.text`} />
              <Field name={`${row}.price`} currency="EUR" />
            </>
          )}
        </Field>
      </>
    )}
  </Form>
)

interface Order {
  country: 'US' | 'DE'
  region: string
  product: Int
  price: Int
  owner?: Int
}
const order = (_ctx: Context<User>, input: Order) => void probe.calls.push(input)
const regions = { US: ['Ohio', 'Texas'], DE: ['Berlin', 'Hessen'] }

const OrderForm = () => (
  <Form
    action={order}
    values={{ country: 'US', region: 'Texas', product: 1, price: 99, owner: 1 }}
    warnUnsaved
    validate="blur"
    submit="Save"
  >
    {(Field, { country = 'US', product = 1, price = 0 }) => (
      <>
        <Field name="country" redraws />
        <Field name="region" options={regions[country]} />
        <Field name="product" options={[1, 2]} redraws />
        <Field name="price" currency="EUR" value={product * 500} redraws />
        <Combobox name="owner" label="Owner" search={call(findPeople)} options={people} />
        <Money value={price * 2} currency="EUR" />
      </>
    )}
  </Form>
)

const quote = (_ctx: Context<User>, input: { items: { product: Int; price: Int }[] }) => void probe.calls.push(input)
const quoted = [1, 1, 1].map((product) => ({ product, price: 99 }))

const QuoteForm = () => (
  <Form action={quote} values={{ items: quoted }} warnUnsaved submit="Save">
    {(Field, { items = [] }) => (
      <Field name="items">
        {(row, index) => (
          <>
            <Field name={`${row}.product`} options={[1, 2]} redraws />
            <Field name={`${row}.price`} value={(items[index]?.product ?? 0) * 500} />
          </>
        )}
      </Field>
    )}
  </Form>
)

const pages = {
  '/quote': (_ctx: Context<User>) => <QuoteForm />,
  '/order': () => (
    <Dialog trigger={<Button>Order</Button>} title="Order">
      <OrderForm />
    </Dialog>
  ),
  '/unguarded': () => <Editor id={1} warns={false} />,
  '/other': () => <p>Other</p>,
  '/sign-in': (next: string) => <Form action={call(signIn, next)} submit="Sign in" />,
  '/edit': (ctx: Context<User>) => <Editor id={Number(ctx.cookie('record') ?? 1)} />,
  '/overlays': () => (
    <>
      <Navbar brand="Shop">
        <NoteForm />
      </Navbar>
      <Dialog trigger={<Button>Dialog</Button>} title="Invoice">
        <Editor id={1} />
      </Dialog>
      <Sheet trigger={<Button>Sheet</Button>} title="Note">
        <NoteForm />
      </Sheet>
      <Popover trigger={<Button>Popover</Button>} title="Quick note">
        <NoteForm />
      </Popover>
      {[1, 2].map((id) => (
        <Button {...call(openNote, id)}>Note {id}</Button>
      ))}
      {['a', 'b'].map((text) => (
        <Button {...call(openText, text)}>Text {text}</Button>
      ))}
    </>
  ),
}

let drawn = 0
const layout = ({ children }: { children: Child }, ctx: Context) => (
  <body {...navigation(ctx.cookie('swaps') === 'true')}>
    <main class="grid max-w-2xl gap-4 p-4">
      <title>Unsaved</title>
      <h1 id="drawn">{drawn++}</h1>
      <span id="redraw" {...call(redraw).on('redraw')} />
      <a href="/other">To other</a>
      <a href="/edit">To editor</a>
      {children}
    </main>
  </body>
)

export default createApp({
  pages,
  layout,
  actions: { quote, order, findPeople, save, note, openNote, openText, signIn, redraw },
  csp: 'strict',
  signInPage: '/sign-in',
  authenticate: (ctx) => (ctx.cookie('user') ? { id: ctx.cookie('user') as string } : undefined),
})
