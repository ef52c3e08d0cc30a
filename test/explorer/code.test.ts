import { execFile } from 'node:child_process'
import { readdirSync, writeFileSync } from 'node:fs'
import { promisify } from 'node:util'
import { beforeAll, beforeEach, expect, test } from 'vitest'
import { run, typeCheck } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { calls } from './app.ts'
import { cases } from './cases.ts'
import { serveExplored } from './support.ts'

const project = createProject({})
const folder = createProject({})
const site = await serveExplored({ docs: true, csrf: { token: true }, paths: { base: '/shop' } })

beforeAll(async () => {
  const { code, stderr } = await run(project, [
    'generate',
    `${site.url}/shop/_kingpost/contract.json`,
    '--client',
    'client.ts',
  ])
  expect(code, stderr).toBe(0)
})
beforeEach(() => void calls.splice(0))

const draftOf = async (name, typed) => (await site.draft(name, typed)).body
const shell = async (command) =>
  (await promisify(execFile)('bash', ['-c', command], { cwd: folder.path('.'), env: { PATH: process.env.PATH } }))
    .stdout

test.each(cases)(
  'the curl for %s with %j makes that very call, and does nothing else',
  async (name, input, expected) => {
    const { curl } = await draftOf(name, { json: JSON.stringify(input) })

    expect(await shell(curl)).toBe('null')
    expect(calls).toEqual([expected])
    expect(curl.replaceAll('\\\n', '')).not.toMatch(/\p{Cc}/u)
    expect(readdirSync(folder.path('.'))).not.toContain('made')
  },
)

test('the TypeScript for each compiles against the generated client, and makes that very call', async () => {
  const byJson = cases.filter(([name]) => name !== 'kinds.form')
  const drafts = await Promise.all(byJson.map(([name, input]) => draftOf(name, { json: JSON.stringify(input) })))
  const files = drafts.map(({ typescript }, index) => {
    writeFileSync(project.path(`call-${index}.ts`), typescript)
    return `call-${index}.ts`
  })

  expect(await typeCheck(project, files)).toBe('')
  for (const file of files) await import(project.path(file))
  expect(calls).toEqual(byJson.map(([, , expected]) => expected))
})

test('the fetch code for each makes that very call, uploads a file, sends headers and reads a stream', async () => {
  const printed = []
  const runFetch = async (name, typed) => {
    const code = (await draftOf(name, typed)).fetch
    expect(code.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}\u2028]/u)
    await new runFetch.constructor('console', code)({ log: (...values) => printed.push(values.join(' ')) })
  }

  for (const [name, input] of cases) await runFetch(name, { json: JSON.stringify(input) })
  await runFetch('products.photo', { fields: [['0.caption', "'"]], files: [['0.photo', "it's */.txt"]] })
  expect(calls).toEqual([...cases.map(([, , expected]) => expected), ["'", expect.stringContaining('.txt'), '']])

  printed.length = 0
  await runFetch('admin.whoAmI', { headers: 'Authorization: Bearer admin' })
  await runFetch('sum', { json: '{"numbers": [1,' })
  await runFetch('tick', { json: '[0]' })
  expect(printed.join('\n')).toMatch(/^200 "admin"\n400 .*PARSE_ERROR.*event: done/s)
})

test('a call goes on its own route where that can carry it', async () => {
  const placeOf = async (name, input) => {
    const { method, path } = (await draftOf(name, { json: JSON.stringify(input) })).plan
    return `${method} ${path}`
  }

  expect(await placeOf('products.search', { text: 'a b', limit: 2 })).toBe(
    'GET /shop/api/products/search?text=a+b&limit=2',
  )
  expect(await placeOf('products.search', { limit: '2' })).toBe('POST /shop/api/products/search')
  expect(await placeOf('products.rename', { id: 'a/b', title: '' })).toBe('PUT /shop/api/products/a%2Fb/title')
  expect(await placeOf('products.find', { id: 7 })).toBe('POST /shop/rpc/products.find')
})

test('curl uploads a file of any name, sends headers, and reads a stream', async () => {
  const name = 'a;type=b, "c" \\ $(touch made).txt'
  writeFileSync(folder.path(name), 'content')
  await shell((await draftOf('products.photo', { fields: [['0.caption', '<in']], files: [['0.photo', name]] })).curl)
  expect(calls).toEqual([['<in', expect.stringContaining('$(touch made).txt'), 'content']])

  expect(await shell((await draftOf('admin.whoAmI', { headers: 'Authorization: Bearer admin\n' })).curl)).toBe(
    '"admin"',
  )
  expect(await shell((await draftOf('tick', { fields: [['0.until', '0']] })).curl)).toContain('event: done')
})

test('a rest parameter is spread, and a stream is read with for await', async () => {
  expect((await draftOf('sum', { json: '{"numbers": [1, 2]}' })).typescript).toContain('await api.sum(1, 2)')
  expect((await draftOf('tick', { json: '[3]' })).typescript).toContain('for await (const value of api.tick(3))')
})

test('JSON that is wrong is sent as it is, so that the answer can be seen', async () => {
  for (const json of ['{"numbers": [1,', '12345678901234567890', '{"numbers":"x"}'])
    expect((await draftOf('sum', { json })).plan.body).toBe(json)
})

test('a line that is no header is refused', async () => {
  for (const headers of ['@file', 'a b: c', 'name: é'])
    expect((await draftOf('sum', { headers })).detail).toContain('A header is written as "Name: value"')
})
