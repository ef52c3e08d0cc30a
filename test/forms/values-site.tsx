// The pages for the tests of exact values. A test puts the case to draw in `globalThis.probe.drawn`.
import type { Context, Format, Int } from 'kingpost'
import { createApp, fail } from 'kingpost'
import { type Child, call, Form, redirect } from 'kingpost/html'
import {
  Accordion,
  AccordionItem,
  Button,
  Checkbox,
  Combobox,
  Dialog,
  Input,
  Label,
  MoneyInput,
  Popover,
  RadioGroup,
  Select,
  Slider,
  Switch,
  Tab,
  Tabs,
  Textarea,
} from 'kingpost/ui'

type Style = 'generated' | 'placed' | 'kit' | 'hand-written'
type Lock = 'none' | 'readonly' | 'disabled' | 'fieldset' | 'details'

interface Drawn {
  style: Style
  lock: Lock
  values: { rows: Entry[] }
  hiders: string[]
}

const { probe } = globalThis as unknown as {
  probe: { calls: unknown[]; gate?: Promise<void>; drawn: Drawn; refusals: number }
}

interface Entry {
  text: string
  optionalText?: string
  nullableText: string | null
  anyText?: string | null
  mail?: string
  colour?: string
  owner: string
  tone?: 'warm' | 'cold' | null
  amount: number
  share?: number | null
  rate?: number
  level: number
  count: Int
  big?: bigint
  price?: Int | null
  at: Date
  day?: Date | null
  stamp?: Format<'date-time'>
  clock?: Format<'time'>
  isActive: boolean
  isPublic?: boolean | null
  tags: ('a' | 'b' | 'c')[]
  teams?: Int[] | null
  lines?: (string | null)[] | null
  address?: { street: string; flat?: string | null } | null
  either: string | number
  point: [number, number?]
  extra?: Record<string, string>
  payment: { kind: 'card'; code: string } | { kind: 'cash'; code: number; change?: boolean }
}

function save(input: { rows: Entry[] }) {
  if (probe.refusals-- > 0) return fail('BUSY', { status: 409, message: 'Try again.' })
  probe.calls.push(input)
}

const find = (_text: string) => null
const later = async (child: Child) => child
const owners = ['Ada', { value: 'Bo', label: 'Bo', disabled: true }]

// biome-ignore lint/suspicious/noExplicitAny: The names are built from the row's name, which the types cannot follow.
type AnyField = (props: any) => Child

function renderShared(Field: AnyField, row: string, locked: object): Child {
  return ['lines', 'either', 'point', 'extra'].map((key) => <Field name={`${row}.${key}`} {...locked} />)
}

function renderPlaced(Field: AnyField, row: string, locked: object): Child {
  const props: Record<string, object> = {
    ...{ text: { type: 'text' }, optionalText: { type: 'hidden' }, nullableText: { type: 'textarea' } },
    ...{ anyText: { type: 'value' }, mail: { type: 'search' }, colour: { type: 'date' }, owner: { options: ['Ada'] } },
    ...{ tone: { type: 'radio' }, amount: { min: 0, step: 5 }, share: {}, rate: { options: [1.125, 2] }, level: {} },
    ...{ count: {}, big: {}, price: { currency: 'EUR' }, at: {}, day: { type: 'date' }, stamp: {}, clock: {} },
    ...{ isActive: {}, isPublic: { type: 'checkbox' }, tags: {}, teams: { type: 'select', options: [1, 2] } },
    ...{ address: {}, payment: {} },
  }
  return Object.entries(props).map(([key, own]) => <Field name={`${row}.${key}`} {...own} {...locked} />)
}

function renderKit(Field: AnyField, row: string, locked: object): Child {
  const at = (key: string) => ({ name: `${row}.${key}`, label: key, ...locked })
  return [
    [<Input {...at('text')} />, <Textarea {...at('optionalText')} />, <Input {...at('nullableText')} type="tel" />],
    [<Input {...at('anyText')} />, <Input {...at('mail')} type="search" />, <Input {...at('colour')} type="color" />],
    [<Select {...at('owner')} options={owners} />, <RadioGroup {...at('tone')} options={['warm']} />],
    [<Input {...at('amount')} type="number" />, <Slider {...at('share')} min={0} max={1} step={0.1} />],
    [<RadioGroup {...at('rate')} options={[1.125, 2]} />, <Slider {...at('level')} />],
    [<Combobox {...at('count')} search={call(find)} />, <Input {...at('big')} type="number" />],
    [<MoneyInput {...at('price')} currency="EUR" />, <Input {...at('at')} type="datetime-local" />],
    [<Input {...at('day')} type="date" />, <Input {...at('stamp')} type="datetime-local" />],
    [<Input {...at('clock')} type="time" />, <Switch {...at('isActive')} />, <Checkbox {...at('isPublic')} />],
    [<Checkbox {...at('tags')} value="a" />, <Checkbox {...at('tags')} value="b" disabled />],
    [<Select {...at('teams')} multiple options={[1, 2]} />, <Input {...at('address.street')} />],
    [<Input {...at('address.flat')} />, <Field name={`${row}.payment`} {...locked} />],
  ]
}

function renderHandWritten(Field: AnyField, row: string, locked: object): Child {
  const at = (key: string) => ({ name: `${row}.${key}`, ...locked })
  return [
    [<textarea {...at('text')} />, later(<input {...at('optionalText')} />)],
    [<input {...at('nullableText')} type="hidden" />, <input {...at('anyText')} type="month" />],
    [<input {...at('mail')} />, <input {...at('colour')} type="color" />],
    <select {...at('owner')}>
      <option value="" selected disabled />
      {later(<option> Ada </option>)}
      <optgroup label="Archived" disabled>
        <option>Bo</option>
      </optgroup>
    </select>,
    [<input {...at('tone')} type="radio" value="warm" />, <input {...at('amount')} type="number" step="0.01" />],
    [<input {...at('share')} type="range" step="any" />, <input {...at('level')} type="range" min="5" step="10" />],
    <select {...at('rate')}>
      <option value="1.125">Low</option>
      <option value="2.0">High</option>
    </select>,
    [<input {...at('count')} type="hidden" />, <input {...at('big')} />, <input {...at('price')} type="number" />],
    [<input {...at('at')} type="datetime-local" />, <input {...at('day')} type="date" />],
    [<input {...at('stamp')} type="date" />, <input {...at('clock')} type="time" />],
    [<input {...at('isActive')} type="checkbox" value="1" />, <input {...at('isPublic')} type="checkbox" />],
    ['c', 'a', 'b'].map((value) => <input {...at('tags[]')} type="checkbox" value={value} />),
    [<input {...at('teams')} />, <input {...at('teams')} />, <input {...at('address.street')} />],
    [<input {...at('address.flat')} />, <Field name={`${row}.payment`} {...locked} />],
  ]
}

function EditForm(): Child {
  const { style, lock, values } = probe.drawn
  if (style === 'generated') return <Form action={save} values={values} submit="Save" />

  const locked = lock === 'disabled' || lock === 'readonly' ? { [lock]: true } : {}
  const renderControls = { placed: renderPlaced, kit: renderKit, 'hand-written': renderHandWritten }[style]

  function renderRow(Field: AnyField, row: string): Child {
    const controls = [renderControls(Field, row, locked), renderShared(Field, row, locked)]
    if (lock === 'fieldset') return <fieldset disabled>{controls}</fieldset>
    return lock === 'details' ? <details>{controls}</details> : controls
  }
  return (
    <Form action={save} values={values} submit="Save">
      {(Field) => <Field name="rows">{(row) => renderRow(Field, row)}</Field>}
    </Form>
  )
}

const note = (input: unknown) => void probe.calls.push(input)
const weigh = (input: { generated?: number; kit?: number; plain?: number; whole?: Int }) => note(input)
const limit = (input: { size: number; rate?: number; share?: number; day?: Date }) => note(input)
const change = (input: { at: Date; tags: string[]; isOn: boolean; isOff: boolean; text: string }) => note(input)
const setSize = (size: number) => note(size)
const publish = (input: { title: string; lines: string[]; intent?: string }) => note(input)

function name(input: { name: string }) {
  return input.name === 'taken' ? fail('TAKEN', { issues: [{ path: ['name'], message: 'is taken' }] }) : note(input)
}

function create(input: { to: string }) {
  note(input)
  return redirect(input.to)
}

const hiders: Record<string, (child: Child) => Child> = {
  accordion: (child) => (
    <Accordion>
      <AccordionItem title="First" open />
      <AccordionItem title="More">{child}</AccordionItem>
    </Accordion>
  ),
  details: (child) => <details>{child}</details>,
  tabs: (child) => (
    <Tabs label="Parts">
      <Tab name="one" label="One" />
      <Tab name="two" label="Two">
        {child}
      </Tab>
    </Tabs>
  ),
  dialog: (child) => (
    <Dialog title="More" trigger={<Button>Open</Button>}>
      {child}
    </Dialog>
  ),
  popover: (child) => (
    <Popover label="More" trigger={<Button>Open</Button>}>
      {child}
    </Popover>
  ),
  hidden: (child) => <div hidden>{child}</div>,
}

const pages = {
  '/edit': () => <EditForm />,
  '/numbers': () => (
    <Form action={weigh} submit="Save">
      {(Field) => [
        [<Field name="generated" />, <Field name="whole" />],
        [<Input name="kit" label="Kit" type="number" />, <input name="plain" aria-label="Plain" type="number" />],
      ]}
    </Form>
  ),
  '/limits': () => (
    <Form action={limit} submit="Save" novalidate>
      <Input name="size" label="Size" type="number" min={1} max={3} step={0.25} value={1.125} />
      <Select name="rate" label="Rate" options={[2, 1.125]} />
      <Slider name="share" label="Share" min={1} max={2} step={0.125} value={1} />
      <Input name="day" label="Day" type="date" />
    </Form>
  ),
  '/change': () => (
    <Form
      action={change}
      values={{ at: new Date('2026-11-01T06:30Z'), tags: ['old', 'b'], isOn: true, isOff: true, text: 'A\r\nB' }}
      submit="Save"
    >
      {(Field) => [
        [<Field name="at" />, <Field name="text" />, <Field name="isOn" />, <Field name="isOff" disabled />],
        [<Checkbox name="tags" value="a" label="A" />, <Checkbox name="tags" value="b" label="B" disabled />],
      ]}
    </Form>
  ),
  '/alone': () => <Input name="size" label="Size" type="number" {...call(setSize)} />,
  '/buttons': () => (
    <Form action={publish}>
      {(Field) => [
        [<Field name="title" />, <Field name="lines" />],
        <Button type="submit" name="intent" value="draft">
          Draft
        </Button>,
        <button type="submit" name="intent" value="publish">
          Publish
        </button>,
      ]}
    </Form>
  ),
  '/hidden': (taken?: boolean) => (
    <Form action={name} values={taken ? { name: 'taken' } : undefined} submit="Save">
      {probe.drawn.hiders.reduce<Child>(
        (child, hider) => hiders[hider]?.(child),
        <Input name="name" label="Name" required />,
      )}
    </Form>
  ),
  '/create': (to: string, boost: boolean) => (
    <main hx-boost:inherited={boost}>
      <Form action={create} values={{ to }} submit="Save" />
    </main>
  ),
  '/slow': async () => {
    await probe.gate
    return <Form action={name} submit="Arrived" />
  },
  '/texts': () => (
    <Form action={name} submit="Save" novalidate>
      <Input name="name" label="Name" hint="Hint" placeholder="Placeholder" value="taken" />
      <Select aria-label="Select" placeholder="Choose" options={['Data']} />
      <RadioGroup name="radio" label="Radio" options={[]} error="Error" />
      <Switch label="Switch" />
      <Slider label="Slider" />
      <Combobox name="combobox" label="Combobox" empty="Empty" search={call(find)} />
      <Label>Label</Label>
    </Form>
  ),
}

const locale = (ctx: Context) => ctx.header('accept-language')?.split(',')[0] ?? 'en'

export default createApp({
  actions: { save, find, weigh, limit, change, setSize, publish, name, create },
  pages,
  locale,
  translate: (text, ctx) => (locale(ctx) === 'eo' ? `«${text}»` : undefined),
  timeZone: 'Europe/Berlin',
  csp: 'strict',
})
