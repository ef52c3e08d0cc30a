import { type Context, createApp, fail, type Int, type Max, type Min } from 'kingpost'
import { type Child, call, Form, link, refresh, toast } from 'kingpost/html'
import { Combobox, ComboboxOption, Input, Money, MoneyInput } from 'kingpost/ui'

const probe = (globalThis as unknown as { probe: { calls: unknown[]; values: never } }).probe
const record = (input: unknown) => void probe.calls.push(input)

const people = ['Ada', 'Alan', 'Grace', 'Linus'].map((label, index) => ({ value: index + 1, label }))
const findPeople = (text: string) =>
  people
    .filter(({ label }) => label.toLowerCase().includes(text))
    .map(({ value, label }) => <ComboboxOption value={value}>{label}</ComboboxOption>)

interface Amounts {
  rows: { currency: string; units: Int; big: bigint; text: string }[]
}
const saveAmounts = (input: Amounts) => record(input)
const pay = (input: { price: Int & Min<-50_000> & Max<200_000_000>; tip?: string | null }) => record(input)
const convert = (input: { currency: 'EUR' | 'JPY' | 'KWD'; lines: { price: Int }[] }) => record(input)
const setPrice = (price: Int) => record(price)
const setFloat = (price: number) => record(price)
const setTeam = (team: Int[]) => record(team)
const upload = (input: { photo?: File; scans: File[] }) => record(input.scans.length)
const storedPhoto = () =>
  new Response('<svg xmlns="http://www.w3.org/2000/svg"/>', { headers: { 'content-type': 'image/svg+xml' } })
const editPrice = () => (
  <Form action={pay} submit="Pay">
    <MoneyInput name="price" label="Price" currency="EUR" />
  </Form>
)
const redraw = () => refresh()

interface Project {
  team: Int[]
  tasks: { title: string; owner?: Int; helpers: Int[] }[]
}
function saveProject(input: Project) {
  if (input.team.includes(4)) return fail('BUSY', { issues: [{ path: ['team', 0], message: 'is busy' }] })
  record(input)
  return toast('Saved.')
}

const pages = {
  '/amounts': () => (
    <Form action={saveAmounts} values={probe.values} submit="Save">
      {(Field) => (
        <Field name="rows">
          {(row) => {
            const currency = (probe.values as Amounts).rows[Number(row.slice(5))]?.currency ?? 'EUR'
            return (
              <>
                <Field name={`${row}.currency`} type="hidden" />
                <Field name={`${row}.units`} currency={currency} />
                <MoneyInput name={`${row}.big`} label="Big" currency={currency} />
                <Field name={`${row}.text`} currencyField="currency" />
              </>
            )
          }}
        </Field>
      )}
    </Form>
  ),
  '/pay': (currency: string) => (
    <Form action={pay} submit="Pay">
      {(Field) => (
        <>
          <Field name="price" currency={currency} />
          <MoneyInput name="tip" label="Tip" currency={currency} />
          <Money value={123_456} currency={currency} />
        </>
      )}
    </Form>
  ),
  '/convert': () => (
    <Form action={convert} values={{ currency: 'EUR', lines: [{ price: 100 }, { price: 250 }] }} submit="Save">
      {(Field) => (
        <>
          <Field name="currency" />
          <Field name="lines">
            {(row) => <MoneyInput name={`${row}.price`} label="Price" currencyField="currency" />}
          </Field>
        </>
      )}
    </Form>
  ),
  '/alone': () => (
    <>
      <MoneyInput name="price" label="Price" currency="EUR" {...call(setPrice)} />
      <Combobox
        multiple
        name="team"
        label="Team"
        value={people.slice(0, 1)}
        search={call(findPeople)}
        {...call(setTeam)}
      />
      <Form action={editPrice} submit="Edit" />
    </>
  ),
  '/float': () => <Form action={setFloat}>{(Field) => <Field name="price" currency="EUR" />}</Form>,
  '/photo': storedPhoto,
  '/upload': () => (
    <Form action={upload} submit="Upload">
      {(Field) => (
        <>
          <Field name="photo" preview={link(storedPhoto)} />
          <Input name="scans" label="Scans" type="file" multiple preview />
        </>
      )}
    </Form>
  ),
  '/project': () => (
    <Form
      action={saveProject}
      values={{ team: [3, 99], tasks: [{ title: 'Plan', owner: 2, helpers: [1] }] }}
      submit="Save"
    >
      {(Field) => (
        <>
          <Combobox multiple required name="team" label="Team" search={call(findPeople)} options={people} />
          <Field name="tasks">
            {(row) => (
              <>
                <Input name={`${row}.title`} label="Title" />
                <Combobox name={`${row}.owner`} label="Owner" search={call(findPeople)} options={people} />
                <Combobox multiple name={`${row}.helpers`} label="Helpers" search={call(findPeople)} options={people} />
              </>
            )}
          </Field>
        </>
      )}
    </Form>
  ),
}

let drawn = 0
const layout = ({ children }: { children: Child }) => (
  <main class="grid max-w-2xl gap-4 p-4">
    <title>Fields</title>
    <h1 id="drawn">{drawn++}</h1>
    <span id="redraw" {...call(redraw).on('redraw')} />
    {children}
  </main>
)

const quiet = () => {}
export default createApp({
  pages,
  layout,
  actions: {
    findPeople,
    saveAmounts,
    pay,
    convert,
    setPrice,
    setFloat,
    setTeam,
    upload,
    editPrice,
    redraw,
    saveProject,
  },
  csp: 'strict',
  locale: (ctx: Context) => ctx.cookie('locale') ?? 'en',
  logger: {
    info: quiet,
    warn: quiet,
    error: (entry: unknown) => Object.assign(probe, { logged: entry }),
  },
})
