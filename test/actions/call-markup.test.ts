// The attributes and tokens of many calls on one page, which share the work that they have in common.
import { createHmac } from 'node:crypto'
import { loadApp } from 'kingpost/node'
import { parseFragment } from 'parse5'
import { expect, test, vi } from 'vitest'
import { atEnd, createProject } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'
import { findCall, sendCall } from '../support/tokens.ts'
import { secret } from './support.ts'

const project = createProject({
  'app.tsx': `
    import { type Context, createApp } from 'kingpost'
    import { call, target } from 'kingpost/html'

    const show = (id: string, on?: boolean) => \`\${id} \${on}\`
    const row = (index: number) => call(show, \`"'<&\${index}\`)
    const calls = [
      row(0),
      row(1).remove(target('row', 1)),
      row(2).remove(target('row', 2)).confirm('js:"Sure?"'),
      row(3).on('focus'),
      row(4).repeats(),
      row(5).include('form'),
      row(6).include(target('filters')),
      ...Array.from({ length: 10 }, (_, index) => row(7).every(index + 1)),
      row(8),
    ]

    // An element with an htmx attribute of its own has the call merged into its props.
    const list = (isMerged: boolean) =>
      calls.map((each) => {
        const own = isMerged ? { 'hx-swap': 'none' } : {}
        return [<button {...own} {...each} />, <input type="checkbox" name="on" {...own} {...each} />, <input {...each} {...own} />]
      })

    const Start = (_: object, ctx: Context) => ctx.session.id.length > 0 && <button id="later" {...call(show, 'b')} />

    export default createApp({
      session: {},
      actions: { show },
      pages: {
        '/list': list,
        '/keyed': () => <button data-key="own" {...call(show, 'a')} />,
        '/session': () => [<button id="early" {...call(show, 'a')} />, <Start />],
      },
    })`,
})

vi.stubEnv('KINGPOST_SECRET', secret)
const app = await loadApp(project.path('app.tsx'))
const server = callerOf((await app.listen({ port: 0 })).url)
atEnd(() => app.close())

async function listAttributes(path) {
  const { text } = await server.send(path, { headers: { 'hx-request': 'true', 'hx-request-type': 'partial' } })
  const errors = []
  const { childNodes } = parseFragment(text, { onParseError: ({ code }) => errors.push(code) })
  expect(errors).toEqual([])
  return childNodes.slice(1).map(({ attrs }) => Object.fromEntries(attrs.map(({ name, value }) => [name, value])))
}

test('a call has the same attributes, whether or not it is merged into the props of its element', async () => {
  const direct = await listAttributes('/list?isMerged=false')

  expect(direct).toHaveLength(18 * 3)
  expect(direct).toEqual(await listAttributes('/list?isMerged=true'))
  expect(direct[6]).toMatchObject({ 'hx-target': '#row-2', 'hx-swap': 'delete', 'hx-confirm': ' js:"Sure?"' })
})

test("an element's own key replaces the key of its call", async () => {
  expect(await listAttributes('/keyed')).toMatchObject([{ 'data-key': 'own' }])
})

test('a call belongs to a session that began earlier on the same page', async () => {
  const { text, headers } = await server.send('/session')
  const cookie = headers.getSetCookie()[0].split(';')[0]
  const send = async (id, sent) => (await sendCall(server, findCall(text, id), sent)).outcome

  expect(await send('early')).toBe('a undefined')
  expect([await send('later', { cookie }), await send('later')]).toEqual(['b undefined', 'FORBIDDEN'])
})

test('a signature is the first 132 bits of an HMAC-SHA256, and no other length is accepted', async () => {
  const { name, token } = findCall((await server.send('/session')).text, 'early')
  const text = token.slice(0, token.lastIndexOf('.'))
  const whole = createHmac('sha256', secret).update(`bound\0${name.length}:${name}${text}`).digest('base64url')
  expect(token).toBe(`${text}.${whole.slice(0, 22)}`)

  for (const length of [0, 1, 21, 23, 43]) {
    const { outcome } = await sendCall(server, { name, token: `${text}.${whole.slice(0, length)}` })
    expect(outcome).toBe('FORBIDDEN')
  }
})
