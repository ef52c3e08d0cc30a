import type { Context, Format, Int, Max, Middleware, Min, MinLength } from 'kingpost'
import { createApp, definePlugin, fail, group, isFailure, mutation, query } from 'kingpost'
import { type Child, call, Form, live, refresh, Step, Steps, toast } from 'kingpost/html'
import { AccordionItem, Button, Combobox, ComboboxOption, Dialog, Input, RadioGroup, Select } from 'kingpost/ui'
import { z } from 'zod'

const probe = (globalThis as unknown as { probe: { calls: unknown[]; events: string[]; values: unknown } }).probe
const note = (event: string) => void probe.events.push(event)

function save(input: unknown) {
  probe.calls.push(input)
  return toast('Saved.')
}

const transaction: Middleware = async (ctx, next) => {
  try {
    await next()
    note('commit')
  } catch (error) {
    note(`rollback ${isFailure(error) && error.details.code} ${ctx.isDryRun}`)
    throw error
  }
}

interface Account {
  name: string & MinLength<3>
  email: Format<'email'>
  from?: Int
  to?: Int
  photo?: File
}

async function checkAccount({ name, from = 0, to = Infinity, photo }: Account) {
  if (photo?.name === 'read.png' && (await photo.text()) === '') return [{ path: ['photo'], message: 'is empty' }]
  return [
    ...(name === 'admin' ? [{ path: ['name'], message: 'is taken' }] : []),
    ...(from > to ? [{ path: ['to'], message: 'comes too early' }] : []),
    ...(photo && photo.size > 10 ? [{ path: ['photo'], message: 'is too large' }] : []),
  ]
}

const signUp = mutation(
  (input: Account) =>
    input.email.endsWith('.test')
      ? fail('NO_MAIL', { issues: [{ path: ['email'], message: 'takes no mail' }] })
      : save(input),
  { validate: checkAccount, use: transaction },
)
const limited = mutation((input: { title: string }) => input.title, { rateLimit: { limit: 2, window: 3_600_000 } })
const secret = mutation((input: { title: string }) => input.title, { roles: ['admin'] })

interface Order {
  country: 'US' | 'DE'
  region: string & MinLength<1>
  note?: string
  password?: string
  due?: Date
  owner?: string
  zone?: string
  memo?: string
  scan?: File
  items: { product: 'tea' | 'jam'; quantity: Int & Min<1> & Max<99>; price: Int }[]
}

const regions = { US: ['Ohio', 'Texas'], DE: ['Berlin', 'Hessen'] }
const prices = { tea: 3, jam: 5 }
const stored: Order = { country: 'US', region: 'Texas', items: [{ product: 'tea', quantity: 2, price: 2 }] }
const order = (_id: Int, input: Order) => save(input)
const findOwners = (text: string) => <ComboboxOption value="7">{`Ann ${text}`}</ComboboxOption>

function OrderForm({ id, values }: { id: number; values?: Partial<Order> }) {
  return (
    <Form action={call(order, id)} values={values} submit="Order">
      {(Field, current) => {
        probe.values = current
        const total = current.items?.reduce((sum, row) => sum + (row.quantity ?? 0) * (row.price ?? 0), 0) ?? 0
        const options = current.country ? regions[current.country] : []
        return (
          <>
            <Field name="country" redraws />
            <Field name="region" options={options} />
            {current.country === 'DE' && <Field name="due" />}
            <Field name="note" />
            <Field name="password" />
            <Select name="zone" label="Zone" options={options} />
            <Combobox name="owner" label="Owner" search={call(findOwners)} />
            <input name="scan" type="file" aria-label="Scan" />
            <Input name="memo" label="Memo" />
            <Field name="items" redraws>
              {(row, index) => {
                const product = current.items?.[index]?.product
                return (
                  <>
                    <Field name={`${row}.product`} />
                    <Field name={`${row}.quantity`} />
                    <Field name={`${row}.price`} value={product && prices[product]} />
                  </>
                )
              }}
            </Field>
            <p data-total>{total}</p>
          </>
        )
      }}
    </Form>
  )
}

function openByMutation(id: Int) {
  note('openByMutation')
  return (
    <Dialog title="Order" open>
      <OrderForm id={id} />
    </Dialog>
  )
}

const openByQuery = query((id: Int) => {
  note('openByQuery')
  return <OrderForm id={id} />
})

function openByForm(input: { id: Int }) {
  note('openByForm')
  return <OrderForm id={input.id} />
}

const reload = () => refresh()

async function* watchOrder() {
  yield <OrderForm id={4} />
}

interface Trip {
  country: 'US' | 'DE'
  region?: string
  port?: string
  city?: Int
  guide?: string
  fare?: Int
  cost: Int
  code: string
}

const bookTrip = (input: Trip) => save(input)
const trip = { country: 'US', region: 'Texas', port: 'Ohio', city: 1, guide: 'Retired', cost: 1250 } as const

const TripForm = () => (
  <Form action={bookTrip} values={trip} submit="Book" warnUnsaved validate="blur">
    {(Field, { country = 'US', region, port }) => (
      <>
        <Select name="country" label="Country" options={['US', 'DE']} data-redraws />
        <Select name="region" label="Region" options={regions[country]} value={region} />
        <RadioGroup name="port" label="Port" options={regions[country]} value={port} />
        <Field name="city" options={regions[country].map((label, value) => ({ value, label }))} />
        <Field name="guide" options={['Ann']} />
        <Input name="fare" label="Fare" value={country === 'US' ? 10 : 20} />
        <Field name="cost" currency="EUR" value={country === 'US' ? 1000 : 2050} />
        <Field name="code" type="value" value={country.toLowerCase()} />
      </>
    )}
  </Form>
)

interface Member {
  name: string & MinLength<3>
  password: string & MinLength<1>
  photo?: File
  email: Format<'email'>
  plan: 'free' | 'paid'
  card?: string
}

const join = mutation(
  (input: Member) =>
    input.name === 'late' ? fail('TAKEN', { issues: [{ path: ['name'], message: 'was just taken' }] }) : save(input),
  { validate: z.object({ name: z.string().refine((name) => name !== 'admin', 'is taken'), email: z.string() }) },
)

const JoinForm = () => (
  <Form action={join}>
    {(Field, { plan }) => (
      <Steps submit="Join">
        <Step title="Account">
          <Field name="name" />
          <Field name="password" />
          <Field name="photo" />
        </Step>
        <Step title="Plan">
          <Field name="plan" redraws />
        </Step>
        {plan === 'paid' && (
          <Step title="Payment">
            <Field name="card" />
          </Step>
        )}
        <Step title="Contact">
          <Field name="email" />
        </Step>
      </Steps>
    )}
  </Form>
)

const layout = ({ children }: { children?: Child }) => (
  <main class="mx-auto grid max-w-xl gap-4 p-4">
    <title>Forms</title>
    <h1>Forms</h1>
    {children}
  </main>
)

const Openers = () => (
  <>
    <Button {...call(openByMutation, 1)}>By mutation</Button>
    <Button {...call(openByQuery, 2)}>By query</Button>
    <Form action={openByForm} values={{ id: 3 }} submit="By form" />
  </>
)

const spans = definePlugin({
  name: 'spans',
  version: '1.0.0',
  hooks: {
    around(ctx, run) {
      if (ctx.name === 'limited') note('span begins')
      run()
    },
    after: ({ name, failure }) => name === 'limited' && note(`span ends with ${failure?.code}`),
  },
})

export default createApp({
  plugins: [spans],
  csp: 'strict',
  csrf: { token: true },
  layout,
  authenticate: (ctx: Context) => (ctx.cookie('user') ? { id: ctx.cookie('user') as string, roles: [] } : undefined),
  logger: { debug() {}, info() {}, warn: (_, text) => note(`warn ${text}`), error: (entry) => console.error(entry) },
  hooks: Object.fromEntries(
    ['before', 'success', 'error', 'after'].map((hook) => [
      hook,
      ({ name }: { name: string }) => name.startsWith('/') || note(`${hook} ${name}`),
    ]),
  ),
  api: { limited, secret },
  actions: { signUp, order, findOwners, openByMutation, openByQuery, openByForm, reload, join, watchOrder, bookTrip },
  pages: {
    '/account': (validate?: 'blur' | 'input') => <Form action={signUp} validate={validate} />,
    '/order': () => <OrderForm id={1} />,
    '/cached': query(() => <OrderForm id={1} />, { cache: { ttl: 60_000, shared: true } }),
    '/edit': () => (
      <>
        <OrderForm id={1} values={stored} />
        <Button {...call(reload)}>Refresh</Button>
      </>
    ),
    '/dialog': () => (
      <Dialog title="Order" trigger={<Button>In page</Button>}>
        <OrderForm id={1} />
      </Dialog>
    ),
    '/closed': () => (
      <>
        <AccordionItem title="Account">
          <Dialog title="Account" trigger={<Button>Sign up</Button>}>
            <Form action={signUp} />
          </Dialog>
        </AccordionItem>
        <Dialog title="Order" trigger={<Button>Order</Button>}>
          <OrderForm id={1} />
        </Dialog>
      </>
    ),
    '/open': Openers,
    '/private': group({ '/open': Openers, '/order': () => <OrderForm id={1} /> }, { auth: true }),
    '/join': JoinForm,
    '/live': () => <div {...live(watchOrder)} />,
    '/trip': TripForm,
  },
})
