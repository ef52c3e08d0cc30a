import { type Context, createApp, type Int, type MinLength, topic } from 'kingpost'
import { call, Form, link, live, refresh, target, toast } from 'kingpost/html'
import { applyTableQuery, Button, Input, Table, type TableColumn, type TableQuery } from 'kingpost/ui'

const createPeople = () =>
  ['Åsa', 'Ben', 'Cleo', 'Dan', 'Eve', 'Zoe', 'Finn'].map((name, index) => ({
    id: 1001 + index,
    name,
    team: index % 2 ? 'red' : 'blue',
  }))
let people = createPeople()
const changed = topic<null>('people')
const columns: TableColumn<(typeof people)[number]>[] = [
  { key: 'name', label: 'Name', sortable: true },
  { key: 'team', label: 'Team', filter: ['red', 'blue'] },
]

async function change(ctx: Context, added: string[], removed: Int[]) {
  const fresh = added.map((name, index) => ({ id: 2000 + index, name, team: 'red' }))
  people = [...fresh, ...createPeople().filter(({ id }) => !removed.includes(id))]
  await changed.publish(ctx, null)
}

const send = (input: { ids: Int[] & MinLength<1>; note: string }) => [toast(JSON.stringify(input)), refresh()]
const archive = (ids: Int[]) => toast(`Archived ${JSON.stringify(ids)}`)

const People = ({ query }: { query: TableQuery }) => (
  <Table
    label="People"
    rows={people}
    columns={columns}
    query={query}
    pageSize={3}
    searchable
    select="ids"
    rowAttributes={(row) => target('row', row.id)}
    action={
      <Button variant="outline" href={link(exported, query)}>
        Export
      </Button>
    }
    bulkActions={[
      <Button size="sm" type="submit">
        Send
      </Button>,
      <Button size="sm" variant="outline" {...call(archive).include('form')}>
        Archive
      </Button>,
    ]}
  />
)

async function* watch(ctx: Context, query: TableQuery) {
  const changes = changed.subscribe(ctx)
  await changes.ready
  yield <People query={query} />
  for await (const _ of changes) yield <People query={query} />
}

const home = (ctx: Context, query: TableQuery) => (
  <main class="p-4">
    <title>People</title>
    <h1>{ctx.translate('7 people')}</h1>
    <Form action={send}>
      <Input name="note" label="Note" />
      <div class="min-w-0" {...live(watch, query)}>
        <People query={query} />
      </div>
    </Form>
    <article class="prose mt-8">
      <h2>Notes</h2>
      <p>
        Some <strong>text</strong>, a <a href="/">list of people</a> and <code>code</code>.
      </p>
      <blockquote>A quote</blockquote>
      <pre>
        <code>npm start</code>
      </pre>
    </article>
  </main>
)

const apart = () => (
  <main>
    <Table
      label="People"
      rows={people}
      columns={[{ key: 'name', label: 'Name' }]}
      rowKey="id"
      select="ids"
      form="bulk"
    />
    <Form id="bulk" action={archive} submit="Archive">
      <p>With the selected rows:</p>
    </Form>
  </main>
)

const filled = (query: TableQuery) => (
  <Form action={archive} values={{ ids: [1002, 1007] }} submit="Archive">
    <Table label="People" rows={people} columns={columns} query={query} pageSize={3} select="ids" />
  </Form>
)

const nested = () => (
  <Form action={archive}>
    <Form action={send} />
  </Form>
)

function exported(ctx: Context, query: TableQuery): File {
  const names = applyTableQuery(people, columns, query, ctx.locale).map(({ name }) => name)
  return new File([names.join()], 'people.csv')
}

const swedish: Record<string, string> = { '{0} people': '{0} personer', '{0} selected': 'Valda: {0}' }

export default createApp({
  api: { change },
  pages: { '/': home, '/apart': apart, '/filled': filled, '/nested': nested, '/export': exported },
  actions: { send, archive, watch },
  csp: 'strict',
  locale: (ctx) => (ctx.header('accept-language') === 'sv' ? 'sv' : 'en'),
  translate: (text, ctx) => (ctx.locale === 'sv' ? swedish[text] : undefined),
})
