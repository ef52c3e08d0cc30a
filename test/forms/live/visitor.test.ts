import { createVisitor } from 'kingpost/node'
import { beforeAll, expect, test, vi } from 'vitest'
import { serve } from '../../support/serve.ts'

const source = `
import { type Context, createApp, query } from 'kingpost'
import { call, Form, redirect } from 'kingpost/html'

interface Profile {
  bio: string
  active: boolean
  tags: ('a' | 'b')[]
  size: 'small' | 'large'
  photo?: File
  rows: { cells: number[] }[]
  intent?: string
}
async function signIn(ctx: Context, input: { name: string }) {
  await ctx.session.set('name', input.name)
  return redirect('/profile')
}
const save = async (id: number, { photo, ...rest }: Profile) => <p>{JSON.stringify({ id, ...rest, photo: await photo?.text() })}</p>
const values = { bio: 'Old', active: true, tags: ['a' as const], size: 'large' as const }
const Edit = ({ id }: { id: number }) => (
  <Form id={'edit-' + id} action={call(save, id)} values={values}>
    {(Field) => <>
      <Field name="bio" type="textarea" /><Field name="active" /><Field name="tags" /><Field name="size" />
      <Field name="photo" /><Field name="rows" />
      <button name="intent" value="draft">Save {id}</button><button name="intent" value="send">Send {id}</button>
    </>}
  </Form>
)
export default createApp({
  csrf: { token: true },
  signInPage: '/',
  authenticate: async (ctx) => { const id = await ctx.session.get<string>('name'); return id ? { id } : undefined },
  actions: { signIn, save },
  pages: { '/': () => <Form action={signIn} />, '/profile': query(() => [<Edit id={1} />, <Edit id={2} />], { auth: true }) },
})`

const state = {}
const readSaved = ({ text }) => JSON.parse(/\{"id".*\}/.exec(text)[0])

beforeAll(async () => {
  vi.stubEnv('KINGPOST_SECRET', 'a secret that is long enough for these tests')
  const files = { 'app.ts': `export { default } from './site.tsx'`, 'site.tsx': source }
  const { app } = await serve(files)
  state.signIn = await createVisitor(app).open('/profile')
  state.page = await state.signIn.submit({ name: 'ann' })
})

test('a visitor follows redirects, keeps a session and passes the CSRF check', () => {
  expect([state.signIn.url, state.page.url, state.page.status]).toEqual(['/?next=%2Fprofile', '/profile', 200])
})

test('fields that are left out keep their values', async () => {
  const saved = readSaved(await state.page.submit({}, { form: 'edit-1' }))
  expect(saved).toEqual({ id: 1, bio: 'Old', active: true, tags: ['a'], size: 'large', rows: [], intent: 'draft' })
})

test('every kind of control can be filled in', async () => {
  const entries = { bio: 'a\nb', active: false, tags: ['a', 'b'], size: 'small' }
  const more = { photo: new File(['bytes'], 'me.png'), 'rows.1.cells.0': 7 }
  const saved = readSaved(await state.page.submit({ ...entries, ...more }, { button: 'Send 2' }))
  expect(saved).toEqual({ id: 2, ...entries, photo: 'bytes', rows: [{ cells: [] }, { cells: [7] }], intent: 'send' })
})

test.each([
  [{ bio: 'a' }, {}, /Several forms match.*edit-1.*edit-2/s],
  [{ boi: 'a' }, {}, /No form matches.*"boi".*fields \["bio"/s],
  [{ _bound: '' }, { form: 'edit-1' }, /No form matches/],
  [{}, { button: 'Delete' }, /No form matches.*"Send 1"/s],
  [{ size: 'huge' }, { form: 'edit-1' }, /size does not offer "huge"/],
  [{ photo: 'me.png' }, { form: 'edit-1' }, /photo takes only files/],
])('refuses %j with %j', async (entries, options, message) => {
  await expect(state.page.submit(entries, options)).rejects.toThrow(message)
})
