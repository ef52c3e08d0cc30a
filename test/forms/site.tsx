// The pages that the tests of this folder visit. What a function was given goes to `globalThis.probe`.
import type { Context, Format, Int, Max, MaxLength, Min, MinLength, Pattern } from 'kingpost'
import { fail, mutation } from 'kingpost'
import { type Child, call, Form, redirect, refresh, target, toast } from 'kingpost/html'
import { z } from 'zod'

const { probe } = globalThis as unknown as { probe: { calls: unknown[]; gate?: Promise<void> } }

async function note(input: unknown): Promise<void> {
  probe.calls.push(input)
  await probe.gate
}

type Name = string & MinLength<2> & MaxLength<40>

interface Order {
  fullName: Name
  /** We send the receipt here. */
  email: Format<'email'>
  phone?: string
  password: string & MinLength<8>
  coupon?: Pattern<'^[A-Z]{3}$'>
  size: 'small' | 'extraLarge'
  toppings: ('olives' | 'basil')[]
  day: Format<'date'>
  billing?: { street: string & MinLength<1>; city: string & MinLength<1>; isCompany: boolean; version: 1 }
  payment: { number: Name; kind: 'card' } | { kind: 'invoice'; days: Int; copies: Format<'email'>[] } | { kind: 'cash' }
  items: { product: Name; quantity: Int & Min<1> & Max<9> }[] & MinLength<1> & MaxLength<3>
  remarks: (string & MaxLength<500>) | null
  isGift: boolean
  terms: true
}

const order = (input: Order) => note(input)

interface Kinds {
  big: bigint
  site: URL
  at: Format<'time'>
  point: [number, number]
  maybe: boolean | null
  level: 1 | 2.5
  extra: Record<string, number>
  ids: Set<Int>
  contact: { mail: string } | { fax: string }
  secretary: string
  headphones: string
  hasDigit?: Pattern<'\\d'>
  dashed?: Pattern<'^[a-z-]+$'>
}
const kinds = (input: Kinds) => note(input)

interface Tree {
  label: Name
  kids: Tree[]
}
const plant = (tree: Tree) => note(tree)
const plan = (input: { days: { isFree: boolean; tasks: Name[] }[] }) => note(input)
const move = (id: Int, x: number, y?: number) => note([id, x, y])
const rename = (id: Int, input: { title: Name }) => note([id, input])
const measure = (input: { weight: number; count?: Int }) => note(input)
const meet = (input: { at: Date }) => note(input)
const signIn = (name: string, password: string) => note([name, password])
const signUp = (name: string, password: string) => note([name, password])
const renew = (password: string, newPassword: string) => note([password, newPassword])

interface Profile {
  id: Int
  name: Name
  mail: string
  tel: string
  pin: string
  age: number
  born: Date
  wakes: string
  bio: string
  team: Int
  languages: string[]
  days: string[]
  isPublic?: boolean
  plan: 'free' | 'paid'
  joined: Date
  code?: string
  links: { url: string }[]
}
const saveProfile = (input: Profile) => note(input)
const profile = {
  id: 7,
  name: 'Ada',
  mail: 'ada@example.com',
  tel: '555',
  pin: 'stored-pin',
  age: 0,
  born: new Date('1815-12-10'),
  wakes: '07:30:15',
  bio: '\nTwo\nlines',
  team: 2,
  languages: ['en'],
  days: ['mon'],
  isPublic: true,
  plan: 'paid' as const,
  joined: new Date('2020-01-02T03:04:00Z'),
  code: 'fixed',
  links: [{ url: 'one' }, { url: 'two' }],
}

const ProfileForm = () => (
  <Form action={saveProfile} values={profile} submit="Save" novalidate>
    {(Field) => (
      <>
        <Field name="id" type="hidden" />
        <Field name="name" />
        <Field name="mail" type="email" />
        <Field name="tel" type="phone" />
        <Field name="pin" type="password" />
        <Field name="age" />
        <Field name="born" type="date" />
        <Field name="wakes" type="time" />
        <Field name="bio" type="textarea" />
        <Field name="team" options={[1, { value: 2, label: 'Blue' }]} />
        <Field name="languages" type="select" options={['en', 'fr']} />
        <Field name="days" options={['mon', 'tue']} />
        <Field name="isPublic" />
        <Field name="plan" type="radio" />
        <Field name="joined" type="value" />
        <Field name="code" disabled />
        <Field name="links">{(row) => <Field name={`${row}.url`} label="Address" />}</Field>
      </>
    )}
  </Form>
)

async function claim(input: { name: string }) {
  if (input.name === 'taken') return fail('TAKEN', { status: 409, issues: [{ path: ['name'], message: 'is taken' }] })
  if (input.name === 'closed') return fail('CLOSED', { status: 409, message: 'We are closed.' })
  if (input.name === 'broken') throw new Error('A private reason')
  await note(input)
  return toast('Claimed.')
}
const checked = mutation((input: { low: number; high: number }) => note(input), {
  validate: ({ low, high }) => low !== 13 && (low < high || [{ path: ['high'], message: 'must be above the low' }]),
})
const zodded = mutation((id: Int, input: { nick: string; city: string }) => note([id, input]), {
  validate: z.object({ input: z.object({ nick: z.string().min(3, 'Pick a longer one') }) }),
})

async function attach(input: { title: Name; photo: File; others: File[]; spare?: File }) {
  const others = input.others.map(({ name }) => name)
  await note({ title: input.title, size: (await input.photo.arrayBuffer()).byteLength, others, spare: input.spare })
}
const report = (input: { year: Int & Min<2000> }) => new File([`year ${input.year}`], 'résumé 中.txt')

const answer = target('answer')
const double = (n: number) => <p class="tracking-[0.25em]">Twice that is {n * 2}</p>
const leave = (_: { reason: string }) => [toast('Goodbye.'), redirect('/away')]
const again = () => refresh()

let stored = 'First'
function sketch(input: { elements: Int & Min<1>; parentNode: string; matches: string; children: string }) {
  probe.calls.push(input)
  return <p>Drawn</p>
}

async function retitle(input: { id: Int; title: string; copies: Int }) {
  await note(input)
  stored = input.title.toUpperCase()
}

function count(step: Int): Child {
  return <Form action={count} values={{ step: step + 1 }} submit="Count" />
}

const begin = (input: { name: Name }) => (
  <Form action={call(finish, input.name)} submit="Finish" novalidate>
    {(Field) => [
      <Field name="city" label={`Where is ${input.name}?`} />,
      <Field name="pin" type="password" />,
      <Field name="pets">{(row) => <Field name={row} type="password" label="Pet" />}</Field>,
    ]}
  </Form>
)
const finish = (name: string, input: { city: Name; pin: string; pets: string[]; unplaced?: string }) => (
  <p>
    {name} of {input.city}, with {input.pets.length}
  </p>
)

const byHand = (input: { nick: Name; about: string; tone: string; isLoud: boolean; key: string }) => note(input)
const About = async () => <textarea name="about" aria-label="About" />

const guarded = mutation((ctx: Context, input: { title: Name }) => note([ctx.user?.id, input]), { auth: true })

export const layout = ({ children }: { children: Child }) => (
  <main class="mx-auto grid max-w-xl gap-6 p-4 sm:p-8">
    <title>Forms</title>
    <h1 class="text-2xl font-semibold">Forms</h1>
    {children}
  </main>
)

export const api = { measure, move }

export const actions = {
  ...{ order, kinds, plant, plan, rename, meet, signIn, signUp, renew, saveProfile, claim, checked, zodded },
  ...{ attach, report, double, leave, again, sketch, retitle, count, begin, finish, byHand, guarded },
}

export const pages = {
  '/order': (lax?: boolean) => <Form action={order} submit="Order" novalidate={lax} />,
  '/kinds': () => <Form action={kinds} />,
  '/tree': () => <Form action={plant} />,
  '/plan': () => [
    <Form action={plan} novalidate />,
    <button type="button" {...call(again)}>
      Refresh
    </button>,
    <output>{String(Math.random())}</output>,
  ],
  '/move': () => <Form action={call(move, 7)} />,
  '/rename': () => <Form action={call(rename, 7)} novalidate />,
  '/measure': () => <Form action={measure} values={{ weight: 1.5 }} novalidate />,
  '/meet': () => <Form action={meet} values={{ at: new Date('2026-07-01T12:00:00Z') }} />,
  '/passwords': () => [<Form action={signIn} />, <Form action={signUp} />, <Form action={renew} />],
  '/profile': () => <ProfileForm />,
  '/claim': () => <Form action={claim} />,
  '/claims': () => [<Form action={claim} />, <Form action={claim} />],
  '/checked': () => <Form action={checked} />,
  '/zod': () => <Form action={call(zodded, 7)} />,
  '/attach': () => <Form action={attach} novalidate />,
  '/report': () => <Form action={report} novalidate />,
  '/sketch': () => <Form action={sketch} novalidate />,
  '/double': () => <Form action={double} />,
  '/answer': () => [<Form action={call(double).render(answer)} />, <section {...answer}>Nothing yet</section>],
  '/leave': () => <Form action={leave} />,
  '/away': () => <p>Away</p>,
  '/retitle': () => (
    <Form action={call(retitle).after(refresh())} values={{ id: 1, title: stored, copies: 1 }} submit="Submit">
      {(Field) => [<Field name="id" type="hidden" />, <Field name="title" />, <Field name="copies" />]}
    </Form>
  ),
  '/counts': () => [count(0), count(0)],
  '/steps': () => [<Form action={begin} />, <p>Below</p>],
  '/guarded': () => <Form action={guarded} novalidate />,
  '/by-hand': () => (
    <Form action={byHand}>
      <input name="nick" aria-label="Nick" />
      <About />
      <select name="tone" aria-label="Tone">
        <option selected>warm</option>
        <option value="cold">Cold</option>
      </select>
      <input name="isLoud" type="checkbox" aria-label="Loud" checked />
      <input name="key" type="password" aria-label="Key" />
      <button type="submit">Submit</button>
    </Form>
  ),
  '/misnamed': () => <Form action={signIn}>{(Field) => <Field name="nmae" />}</Form>,
}
