import { type Context, createApp, topic } from 'kingpost'
import { type Child, call, Form, live, navigation, refresh, target } from 'kingpost/html'
import { Accordion, AccordionItem, Button, Dialog, Input, Menu, MenuItem, RadioGroup, Select, Table } from 'kingpost/ui'

let ids: number[] = []
let version = 0
const saved: string[] = []
const changed = topic<null>('records')
const pane = target('pane')

async function show(ctx: Context, records: number[]) {
  ids = records
  version++
  await changed.publish(ctx, null)
  return version
}

const takeSaved = () => saved.splice(0)
const save = (id: number, note: string) => void saved.push(`${id} ${note}`)
const saveLines = (lines: { id: number; note: string }[]) => void saved.push(JSON.stringify(lines))
const remove = (id: number) => void saved.push(`removed ${id}`)
const redraw = () => refresh()

const Actions = ({ id }: { id: number }) => (
  <Menu trigger={<Button>More</Button>}>
    <MenuItem {...call(remove, id)}>Delete</MenuItem>
  </Menu>
)

/** Each kind of state that a record can have. The test finds the record of a state by the nearest `data-id`. */
const states: Record<string, (id: number) => Child> = {
  generated: (id) => (
    <Form action={save} values={{ id }}>
      {(Field) => [<Field name="id" type="hidden" />, <Field name="note" />]}
    </Form>
  ),
  kit: (id) => (
    <Form action={save}>
      <input type="hidden" name="id" value={id} />
      <Input name="note" label="Note" />
    </Form>
  ),
  plain: (id) => (
    <form {...call(save)}>
      <input type="hidden" name="id" value={id} />
      <input type="hidden" name="version" value={version} />
      <textarea name="note" />
    </form>
  ),
  bound: (id) => (
    <Form action={call(save, id)}>
      <input name="note" />
    </Form>
  ),
  control: (id) => <input name="note" {...call(save, id).on('never')} />,
  kitControl: (id) => <Input name="note" label="Note" {...call(save, id).on('never')} />,
  fold: (id) => (
    <Accordion multiple>
      <AccordionItem title={`Record ${id}`}>
        <a href={`/${id}`}>Open</a>
      </AccordionItem>
    </Accordion>
  ),
  menu: (id) => <Actions id={id} />,
}

const kinds = Object.entries(states)

function Records() {
  const options = ids.map((id) => ({ value: id, label: `Record ${id}` }))
  return (
    <div data-version={version}>
      <Table
        label="Records"
        rows={ids.map((id) => ({ id }))}
        select="ids"
        rowAttributes={({ id }) => ({ 'data-id': id })}
        columns={[
          {
            label: 'Menu',
            cell: ({ id }) => (
              <div data-kind="table menu">
                <Actions id={id} />
              </div>
            ),
          },
          {
            label: 'Kit',
            cell: () => (
              <div data-kind="table kit">
                <Input name="cell" label="Cell" />
              </div>
            ),
          },
          {
            label: 'Plain',
            cell: () => (
              <div data-kind="table plain">
                <input />
              </div>
            ),
          },
        ]}
      />
      {kinds.map(([kind, render]) => (
        <ul data-kind={`list ${kind}`}>
          <li data-id={9}>{render(9)}</li>
          {ids.map((id) => (
            <li data-id={id}>{render(id)}</li>
          ))}
        </ul>
      ))}
      {kinds
        .filter(([kind]) => kind !== 'fold')
        .map(([kind, render]) => (
          <section id={`first-${kind}`} data-kind={`first ${kind}`} data-id={ids[0]}>
            {ids[0] && render(ids[0])}
          </section>
        ))}
      <Form action={saveLines} values={{ lines: ids.map((id) => ({ id, note: '' })) }} data-kind="rows">
        {(Field) => (
          <Field name="lines">
            {(row: string) => (
              <div data-id={ids[Number(row.split('.')[1])]}>
                <Field name={`${row}.id`} type="hidden" />
                <Field name={`${row}.note`} />
              </div>
            )}
          </Field>
        )}
      </Form>
      <form {...call(saveLines)} data-kind="hand-written rows">
        {ids.map((id, index) => (
          <div data-id={id}>
            <input type="hidden" name={`lines.${index}.id`} value={id} />
            <input name={`lines.${index}.note`} />
          </div>
        ))}
      </form>
      <div id="choices">
        <div data-choice="select">
          <Select name="one" placeholder="None" options={options} />
        </div>
        <div data-choice="multiple">
          <Select name="many" multiple options={options} />
        </div>
        <div data-choice="radio">
          <RadioGroup name="radio" label="Record" options={options} />
        </div>
        <div data-choice="boxes">
          {ids.map((id) => (
            <input type="checkbox" name="boxes" value={id} />
          ))}
        </div>
      </div>
    </div>
  )
}

async function* watch(ctx: Context) {
  const changes = changed.subscribe(ctx)
  await changes.ready
  yield <Records />
  for await (const _ of changes) yield <Records />
}

const regions = { US: ['Ohio', 'Texas'], DE: ['Bayern', 'Berlin'] }
const Regions = ({ country, numbered }: { country: 'US' | 'DE'; numbered: boolean }) => (
  <Select
    id="region"
    aria-label="Region"
    placeholder="None"
    options={regions[country].map((label, index) => ({ label, value: numbered ? index : label }))}
  />
)
const pickCountry = (numbered: boolean, country: 'US' | 'DE') => <Regions country={country} numbered={numbered} />

const openRecord = (id: number) => [
  states.generated?.(id),
  <textarea name="note" aria-label="Draft" {...call(save, id).debounce(60_000)} />,
]
const openDialog = (id: number) => (
  <Dialog id="editor" open title="Edit">
    {states.kit?.(id)}
  </Dialog>
)

const editor = (numbered = false) => (
  <main>
    <Select
      name="country"
      aria-label="Country"
      options={['US', 'DE']}
      {...call(pickCountry, numbered).render(target('regions'))}
    />
    <div {...target('regions')}>
      <Regions country="US" numbered={numbered} />
    </div>
    {[1, 2].map((id) => [
      <Button {...call(openRecord, id).render(pane)}>Open {id}</Button>,
      <Button {...call(openDialog, id)}>Edit {id}</Button>,
    ])}
    <div {...pane}>{openRecord(1)}</div>
  </main>
)

const signUp = (input: { name: string; password: string; news: boolean; size: 's' | 'l'; tags: string[] }) => input.name

const draft = () => (
  <main {...navigation()}>
    <Form action={signUp} />
    <input type="password" name="code" aria-label="Code" />
    <textarea name="note" aria-label="Draft" {...call(save, 1).debounce(60_000)} />
    <a href="/saved">Swap</a>
    <a href="/saved" {...navigation(false)}>
      Load
    </a>
  </main>
)

const move = (input: { country: 'US' | 'DE'; region: string }) => input.region

const address = () => (
  <main {...navigation()}>
    <Form action={move} values={{ country: 'US' }}>
      {(Field, { country = 'US' }) => [
        <Field name="country" redraws />,
        <Field name="region" options={regions[country]} />,
      ]}
    </Form>
    <a href="/saved">Swap</a>
  </main>
)

export default createApp({
  api: { show, takeSaved },
  pages: {
    '/live': () => <main {...live(watch)} />,
    '/refreshed': () => (
      <main>
        <span id="redraw" {...call(redraw).on('redraw')} />
        <Records />
      </main>
    ),
    '/editor': editor,
    '/draft': draft,
    '/address': address,
    '/saved': () => <h1 {...navigation()}>Saved: {saved.join()}</h1>,
  },
  actions: { save, saveLines, remove, redraw, watch, pickCountry, openRecord, openDialog, signUp, move },
  csp: 'strict',
})
