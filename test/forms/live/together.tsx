import { type Context, createApp, type Int, type Min, type User } from 'kingpost'
import { type Child, call, Form, navigation, redirect, refresh, Step, Steps, toast } from 'kingpost/html'
import { Accordion, AccordionItem, Button, Combobox, ComboboxOption, Dialog } from 'kingpost/ui'

const probe = (globalThis as unknown as { probe: { calls: unknown[] } }).probe

function record(input: unknown) {
  probe.calls.push(input)
  return toast('Saved.')
}

function signIn(ctx: Context, next: string) {
  ctx.setCookie('user', 'ann')
  return redirect(next)
}

const join = (_ctx: Context<User>, input: { name: string; plan: 'free' | 'paid'; card?: string; city?: string }) =>
  record(input)

const JoinForm = () => (
  <Form action={join} values={{ plan: 'free' }} warnUnsaved validate="blur">
    {(Field, { plan }) => (
      <Steps submit="Join">
        <Step title="Account">
          <Field name="name" />
          <Field name="plan" redraws />
        </Step>
        {plan === 'paid' && (
          <Step title="Payment">
            <Field name="card" />
          </Step>
        )}
        <Step title="Address">
          <Field name="city" />
        </Step>
      </Steps>
    )}
  </Form>
)

const send = (_ctx: Context<User>, input: { title: string; isGift: boolean; greeting?: string; size: 's' | 'l' }) =>
  record(input)

const GiftForm = ({ warns }: { warns: boolean }) => (
  <div x-data="{ title: 'Parcel', isGift: false, size: 's' }">
    <Form action={send} warnUnsaved={warns} submit="Send">
      {(_, { size }) => (
        <>
          <input name="title" aria-label="Title" x-model="title" />
          <input name="isGift" aria-label="Gift" type="checkbox" x-model="isGift" />
          <template x-if="isGift">
            <input name="greeting" aria-label="Greeting" />
          </template>
          <select name="size" aria-label="Size" x-model="size" data-redraws>
            <option>s</option>
            <option>l</option>
          </select>
          <p id="size">{size}</p>
          <p id="title" x-text="title" />
        </>
      )}
    </Form>
  </div>
)

const prices = { tea: 300, jam: 500 }
const order = (input: { lines: { product: 'tea' | 'jam'; price: Int & Min<100>; owner: Int }[] }) => record(input)
const findPeople = (_text: string) => <ComboboxOption value={7}>Grace</ComboboxOption>

const OrderForm = () => (
  <Form action={order} values={{ lines: [{ product: 'tea', price: 300, owner: 7 }] }} validate="blur" submit="Order">
    {(Field, { lines = [] }) => (
      <>
        <Field name="lines" redraws>
          {(row, index) => {
            const product = lines[index]?.product
            return (
              <>
                <Field name={`${row}.product`} />
                <Field name={`${row}.price`} currency="EUR" value={product && prices[product]} />
                <Combobox name={`${row}.owner`} label="Owner" search={call(findPeople)} />
              </>
            )
          }}
        </Field>
        <p id="total">{lines.map(({ product, price }) => `${product} ${price}`).join()}</p>
      </>
    )}
  </Form>
)

const remove = (id: number) => record(id)
const rename = (input: { id: number; name: string }) => record(input)

function Records(ctx: Context) {
  const ids = (ctx.cookie('ids') ?? '1').split('-').map(Number)
  return (
    <>
      <Dialog trigger={<Button>Calls</Button>} title="Calls">
        {ids.map((id) => (
          <Button {...call(remove, id)}>Delete</Button>
        ))}
      </Dialog>
      <Accordion multiple>
        <AccordionItem title="Forms">
          {ids.map((id) => (
            <Form action={rename} submit="Rename">
              <input type="hidden" name="id" value={id} />
              <input name="name" aria-label="Name" />
            </Form>
          ))}
        </AccordionItem>
        <AccordionItem title="Links">
          {ids.map((id) => (
            <a href={`/records/${id}`}>Open</a>
          ))}
        </AccordionItem>
        <AccordionItem title={`Inbox (${ids[0]})`}>Text</AccordionItem>
      </Accordion>
    </>
  )
}

const annotate = (_note: string, _money: string, _redraw: string) => record([_note, _money, _redraw])

async function openCart(ctx: Context) {
  const name = await ctx.session.get<string>('name')
  return <Form action={annotate}>{(Field) => [<Field name="_note" redraws />, `Cart of ${name}`]}</Form>
}

async function Cart(ctx: Context, name: string) {
  await ctx.session.set('name', name)
  return <Button {...call(openCart)}>Cart</Button>
}

const redraw = () => refresh()

let drawn = 0
const layout = ({ children }: { children: Child }, ctx: Context) => (
  <main {...(ctx.url.pathname === '/names' ? {} : navigation())}>
    <title>Together</title>
    <h1 id="drawn">{drawn++}</h1>
    <span id="redraw" {...call(redraw).on('redraw')} />
    <a href="/other">Leave</a>
    {children}
  </main>
)

export default createApp({
  pages: {
    '/other': () => <p>Other</p>,
    '/sign-in': (next: string) => <Form action={call(signIn, next)} submit="Sign in" />,
    '/join': () => (
      <Dialog trigger={<Button>Open</Button>} title="Join">
        <JoinForm />
      </Dialog>
    ),
    '/gift': (warns: boolean) => <GiftForm warns={warns} />,
    '/order': OrderForm,
    '/records': Records,
    '/names': (_note = '') => <Form action={annotate} values={{ _note }} submit="Save" />,
    '/cart': Cart,
  },
  layout,
  actions: { signIn, join, send, order, findPeople, remove, rename, annotate, openCart, redraw },
  csp: 'strict',
  signInPage: '/sign-in',
  authenticate: (ctx) => (ctx.cookie('user') ? { id: ctx.cookie('user') as string } : undefined),
})
