import { createApp, fail } from 'kingpost'
import { x } from 'kingpost/alpine'
import { type Child, call, Form, target } from 'kingpost/html'
import { Checkbox, Input, Select } from 'kingpost/ui'

interface Profile {
  name: string
  own: string
  bio: string
  size: 'small' | 'large'
  plan: 'free' | 'paid'
  tags: ('a' | 'b')[]
  isPublic: boolean
  isListed: boolean
  price: number
  at: Date
}

const result = target('result')
const map = target('map')
const values: Profile = {
  name: 'Ada',
  own: 'from values',
  bio: 'Counts',
  size: 'large',
  plan: 'paid',
  tags: ['b'],
  isPublic: true,
  isListed: true,
  price: 2.5,
  at: new Date('2030-01-02T03:04Z'),
}

const save = (profile: Profile) => JSON.stringify(profile)

const profile = () => (
  <main>
    <Form action={call(save).render(result)} values={values} submit="Save">
      <Input name="name" label="Name" />
      <input name="own" value="its own" />
      <textarea name="bio" />
      <select name="size">
        <option>small</option>
        <option>large</option>
      </select>
      <Select name="plan" label="Plan" options={['free', 'paid']} />
      <input type="checkbox" name="tags" value="a" />
      <input type="checkbox" name="tags" value="b" />
      <input type="checkbox" name="isPublic" />
      <Checkbox name="isListed" label="Listed" />
      <input type="number" step="any" name="price" />
      <input type="datetime-local" name="at" />
    </Form>
    <output {...result} />
  </main>
)

const attach = (_: { scan?: File; photo?: File; agrees: boolean }) => fail('FULL', { message: 'No room.' })

const attachments = () => (
  <main>
    <Form action={attach} />
    <Checkbox name="kit" label="Kit" />
  </main>
)

interface Stay {
  children: number
  action: string
  method: string
  submit: string
  id: string
}

const stay = (input: Stay): Child => [
  result.render(Object.values(input).join(' ')),
  <Form action={stay} submit="Again" />,
]
const hotel = () => [<Form action={stay} />, <output {...result} />]

const measure = (width: number) => <p class={`w-${width}`}>Measured</p>
const ruler = (width: number) => (
  <main>
    <Form action={call(measure, width).render(result)} />
    <output {...result} />
    <hr class={`w-${width}`} />
  </main>
)

const childless = () => <Form action={stay}>{null}</Form>

function seat(isTaken: boolean) {
  return (
    <circle id="seat" cx="20" cy="20" r={isTaken ? 15 : 10} {...call(take)}>
      <title>Seat</title>
    </circle>
  )
}

const take = () => seat(true)
const addStage = () => ['Added', map.append(<rect id="stage" width="30" height="5" />)]

const seats = () => (
  <main>
    <title>Hall</title>
    <svg {...map} aria-label="Seats">
      {seat(false)}
    </svg>
    <button type="button" {...call(addStage)}>
      Add
    </button>
  </main>
)

const links = (url: string) => (
  <main {...x.data({ url, bound: { 'x-bind:href': 'url' } })}>
    <a {...x.bind('href', 'url')}>One</a>
    <a {...x.bind('bound')}>Two</a>
  </main>
)

const bare = () => (
  <button type="button" x-on:click="$dispatch('pressed')">
    Press
  </button>
)

export const options = {
  csp: 'strict' as const,
  actions: { save, attach, take, addStage, stay, measure },
  pages: {
    '/ruler': ruler,
    '/childless': childless,
    '/profile': profile,
    '/attachments': attachments,
    '/seats': seats,
    '/links': links,
    '/bare': bare,
    '/hotel': hotel,
  },
}

export default createApp(options)
