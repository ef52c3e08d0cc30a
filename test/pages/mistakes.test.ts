import { describe, expect, test } from 'vitest'
import { serve } from '../support/serve.ts'

process.env.KINGPOST_SECRET ??= 'a secret for tests with more than 32 characters'

const mistakes = [
  ['<a href={`${link(item, 1)}#top`} />', 'To add an anchor, use .hash(name)'],
  ['<a>{link(item, 1)}</a>', 'A link() cannot be a child'],
  ['<a {...x.data({ url: link(item, 1) })} />', 'value.url is a link()'],
  ['<a href={item} />', 'use link(page)'],
  ['<form action={save} />', '<Form action={fn}>'],
  ['<button onclick={call(save, 1)} />', 'Spread it on the element'],
  ['<button>{call(save, 1)}</button>', 'Attributes cannot be a child'],
  ['<button {...call(save(1))} />', "call() was given a function's result"],
  ['<button {...call(() => save(1))} />', 'call(save, id), not call(() => save(id))'],
  ['<button {...call(save, 1).replace("#out")} />', 'a value from target(), not "#out"'],
  ['<p id={target("out")} />', 'Spread a target on its element'],
  ['<p class={[css.flex, "p-1"]} />', 'A class is a function'],
  ['<input defaultValue="a" />', 'There is no attribute defaultValue. Use value.'],
  [
    '<Form action={save}>{(Field) => <Field name="id" type="tel" />}</Form>',
    'has the unknown type tel. Use one of: text,',
  ],
]

const logged = []
globalThis.logError = ({ err }) => logged.push(err?.message ?? err)

const { send, post } = await serve({
  'app.ts': "export { default } from './site.tsx'",
  'site.tsx': `
    // @ts-nocheck
    import { createApp, group, query } from 'kingpost'
    import { x } from 'kingpost/alpine'
    import { css } from 'kingpost/css'
    import { call, Form, link, redirect, target } from 'kingpost/html'

    const item = (id: number) => <a href={link(item, id).hash('two words')} />
    const save = (id: number) => <p>{id}</p>
    const quiet = () => {}
    const members = { authenticate(ctx) { if (!ctx.header('x-guest')) return; throw redirect('/join') } }

    export default createApp({
      logger: { debug: quiet, info: quiet, warn: quiet, error: globalThis.logError },
      api: { secret: query(() => 'secret', members) },
      actions: { save, club: group({ enter: () => 'secret' }, members) },
      pages: {
        '/items/:id': item,
        '/club': query(() => <p>secret</p>, members),
        ${mistakes.map(([markup], index) => `'/${index}': () => ${markup},`).join('\n')}
      },
    })`,
})

test.each(mistakes.map((each, index) => [...each, index]))('%s is explained', async (_, explanation, index) => {
  expect((await send(`/${index}`)).status).toBe(500)
  expect(logged.splice(0)).toEqual([expect.stringContaining(explanation)])
})

test('a link can lead to an anchor', async () => {
  expect((await send('/items/7')).text).toContain('href="/items/7#two%20words"')
})

describe('a redirect that authenticate throws', () => {
  const headers = { 'x-guest': 'yes' }

  test('is followed from a page and from an action', async () => {
    const page = await send('/club', { headers, redirect: 'manual' })
    expect([page.status, page.headers.get('location')]).toEqual([303, '/join'])

    const action = await send('/_kingpost/call/actions.club.enter', {
      method: 'POST',
      headers: { ...headers, 'hx-request': 'true' },
    })
    expect(action.text).toMatch(/redirect.*\/join/)
    expect(page.text + action.text).not.toContain('secret')
    expect(logged).toEqual([])
  })

  test('is UNAUTHORIZED in the API', async () => {
    expect((await post('/api/secret', [], headers)).body.code).toBe('UNAUTHORIZED')
    expect(logged).toEqual([])
  })
})
