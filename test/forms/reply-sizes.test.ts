// A small request must not lead to a huge response.
import { expect, test, vi } from 'vitest'
import { serve } from '../support/serve.ts'
import { findCall } from '../support/tokens.ts'

vi.stubEnv('KINGPOST_SECRET', 's'.repeat(32))

const { send, post } = await serve({
  'app.ts': "export { default } from './site.tsx'",
  'site.tsx': `
    import { createApp, type MinLength } from 'kingpost'
    import { Form, toast } from 'kingpost/html'
    import { Table, type TableQuery } from 'kingpost/ui'

    interface Person { age: number; name: string; tags: string[] }
    const save = (input: { people: Person[]; id?: string }) => toast(\`Saved \${input.people.length}\`)
    const grid = (input: { rows: { cells: number[] & MinLength<5> }[] }) => 0
    const edit = () => <Form id="form" action={save} />
    const filled = Array.from({ length: 30 }, () => ({ age: 1 }))
    const table = (query: TableQuery) => <Table label="T" rows={[{ a: 1 }]} query={query} columns={[{ key: 'a', label: 'A', sortable: true }]} />

    export default createApp({
      api: { group: (input: { byKey: Record<string, Person[]>; any?: unknown; list?: number[] }) => 0 },
      actions: { save, grid, edit },
      pages: {
        '/': () => edit(),
        '/filled': () => <Form id="form" action={save} values={{ people: filled }} />,
        '/hidden': () => <Form id="form" action={save}>{(Field) => <Field name="id" type="hidden" />}</Form>,
        '/grid': () => <Form id="form" action={grid} />,
        '/opener': () => <Form id="form" action={edit} />,
        '/forms': () => Array.from({ length: 200 }, () => <Form action={edit} />),
        '/tables': (query: TableQuery) => Array.from({ length: 200 }, () => table(query)),
      },
      limits: { formRows: 20 },
      docs: true,
    })`,
})

const repeat = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join('&')
const invalidRows = (count) => repeat(count, (index) => `people[${index}].age=x`)
const countRows = ({ text }) => text.match(/data-row="people\.\d+"/g)?.length ?? 0

/** Posts the form in `html`, or else the form of the page, as a browser without JavaScript does. */
async function submit(path, fields, html) {
  const page = html ?? (await send(path)).text
  const { token, action } = findCall(page, 'form')
  const marker = encodeURIComponent(/name="_form" value="([^"]+)"/.exec(page)[1])
  const headers = { 'content-type': 'application/x-www-form-urlencoded' }
  return send(path + action, {
    method: 'POST',
    headers,
    body: `_form=${marker}&_bound=${token}&${fields}`,
    redirect: 'manual',
  })
}

test('a form shows rows again up to the limit, beyond those in its values', async () => {
  expect(countRows(await submit('/', invalidRows(20)))).toBe(20)
  expect(countRows(await submit('/filled', invalidRows(50)))).toBe(50)
  expect((await submit('/filled', invalidRows(51))).status).toBe(413)
})

test.each([
  ['one row too many', '/', invalidRows(21)],
  ['10,000 rows', '/', invalidRows(10_000)],
  ['rows that only the marker names', '/', repeat(21, (index) => `_shown=people.${index}`)],
  ['the Add button at the limit', '/', `${invalidRows(20)}&_add=people`],
  ['inner lists that are too long together', '/', repeat(21, (index) => `people.${index % 3}.tags.${index}=a`)],
  ['a list in the template row', '/', repeat(21, (index) => `people._.tags.${index}=a`)],
  ['rows that each bring a minimum of inner rows', '/grid', repeat(6, (index) => `_shown=rows.${index}`)],
  ['a hidden field that is repeated', '/hidden', repeat(22, () => 'id=a')],
])('a form refuses %s', async (_, path, fields) => {
  const { status, text } = await submit(path, fields)
  expect([status, text.length < 5000]).toEqual([413, true])
  expect(text).toContain('The form cannot be shown again with more than 20 added rows.')
})

test('the limit holds for a form that an action returned', async () => {
  const { text } = await submit('/opener', '')
  expect(countRows(await submit('/opener', invalidRows(20), text))).toBe(20)
  expect((await submit('/opener', invalidRows(21), text)).status).toBe(413)
})

test('a valid form is saved with any number of rows', async () => {
  const rows = repeat(500, (index) => `people.${index}.age=1&people.${index}.name=a`)
  expect((await submit('/', rows)).status).toBe(303)
})

test('a sparse index makes one row, and an index that is padded with zeros is not repeated', async () => {
  expect(countRows(await submit('/', 'people[9999].age=x'))).toBe(1)
  expect((await submit('/', `people[${'0'.repeat(50_000)}].age=x`)).text.length).toBeLessThan(50_000)
})

test.each(['/forms', '/tables'])('%s does not repeat a long URL without end', async (path) => {
  expect((await send(`${path}?a=${'a'.repeat(1900)}`)).status).toBe(200)
  expect((await send(`${path}?a=${'a'.repeat(15_000)}`)).status).toBe(414)
})

test('issues do not each repeat a long key', async () => {
  const listIssues = async (key) => (await post('/api/group', { byKey: { [key]: Array(20).fill({}) } })).body.issues
  expect(await listIssues('k'.repeat(200))).toHaveLength(20)
  expect(await listIssues('k'.repeat(50_000))).toHaveLength(1)
})

test("the explorer's drafts stay near the size of their input", async () => {
  const draft = (input) =>
    post('/_kingpost/explorer/draft', { name: 'group', overload: 0, headers: '', fields: [], files: [], ...input })
  const nest = (depth, text) => '['.repeat(depth) + text + ']'.repeat(depth)
  const ones = Array(5000).fill(1)
  const references = JSON.stringify({ any: ones.map(() => ({ _file: '0' })) })

  expect((await draft({ json: nest(50_000, '') })).status).toBe(413)
  expect((await draft({ fields: [['0.any', nest(5000, '')]] })).status).toBe(413)
  expect((await draft({ json: references, files: [['a', 'n'.repeat(5000)]] })).status).toBe(413)

  for (const input of [
    { fields: [['0.any', nest(120, ones.join())]] },
    { json: references, files: [['a', 'n'.repeat(255)]] },
    { json: JSON.stringify({ ['k'.repeat(200_000)]: ones }) },
  ]) {
    const { status, text } = await draft(input)
    // A draft holds the input six times: as the plan, as JSON, and in four snippets.
    expect([status, text.length < 9 * JSON.stringify(input).length]).toEqual([200, true])
  }
})
