import { createHash, randomBytes } from 'node:crypto'
import { describe, expect, test } from 'vitest'
import { serveWithClient } from '../client/generated.ts'
import { kingpost, launch, run } from '../support/command.ts'
import { curl, formOf } from './support.ts'

const { project, app, url, send, rpc, connect } = await serveWithClient({
  'a.txt': 'one',
  'b.txt': 'two',
  'app.ts': `
    import { createHash } from 'node:crypto'
    const show = async (file: File) => file.name + ':' + (await file.text())
    export const one = async (file: File) => ({ name: file.name, type: file.type, text: await file.text() })
    export const many = (files: File[]) => Promise.all(files.map(show))
    export const maybe = async (title: string, file?: File) => title + ' ' + (file ? await show(file) : 'none')
    export const deep = async (input: { year: number; pages: { scan: File }[] }) =>
      ({ year: input.year, scans: await Promise.all(input.pages.map((page) => show(page.scan))) })
    export const echo = (file: File) => file
    export const named = (name: string) => new File(['pdf'], name, { type: 'application/pdf' })
    export const raw = () => new Response('tea', { status: 418 })
    export const plain = (title: string) => title
    export async function hash(file: File) {
      const digest = createHash('sha256')
      for await (const chunk of file.stream()) digest.update(chunk)
      return digest.digest('hex')
    }`,
})
const api = connect()
const [a, b] = [new File(['one'], 'a.txt', { type: 'text/plain' }), new File(['two'], 'b.txt')]
const album = { year: 2020, scans: ['a.txt:one', 'b.txt:two'] }
const inProcess = connect({ fetch: app.fetch })

describe.each([
  ['the client', (name, ...values) => api[name](...values)],
  ['app.fetch', (name, ...values) => inProcess[name](...values)],
  ['app.call', (name, ...values) => app.call(name, values)],
])('through %s', (_, call) => {
  test('files arrive wherever the input has them', async () => {
    expect(await call('one', a)).toEqual({ name: 'a.txt', type: 'text/plain', text: 'one' })
    expect(await call('many', [a, b, a])).toEqual(['a.txt:one', 'b.txt:two', 'a.txt:one'])
    expect(await call('many', [])).toEqual([])
    expect(await call('maybe', 'x')).toBe('x none')
    expect(await call('deep', { year: 2020, pages: [{ scan: a }, { scan: b }] })).toEqual(album)
  })

  test('a file that is empty or has no name is still a file', async () => {
    expect(await call('many', [new File([], 'empty'), new Blob(['x'])])).toEqual(['empty:', 'blob:x'])
    expect(await call('one', new File([], '', { type: 'text/plain' }))).toMatchObject({ text: '' })
  })

  test('bytes are kept, in and out', async () => {
    const bytes = randomBytes(3_000_001)
    const file = new File([bytes], 'random.bin')
    expect(await call('hash', file)).toBe(createHash('sha256').update(bytes).digest('hex'))
    expect(bytes.equals(Buffer.from(await (await call('echo', file)).arrayBuffer()))).toBe(true)
  })

  test.each(['résumé 中.pdf', 'résumé.pdf', 'say "hi"; now.pdf', '100%25 😀.pdf'])(
    'the name %s is kept',
    async (name) => {
      expect(await call('named', name)).toMatchObject({ name, type: 'application/pdf', size: 3 })
      expect((await call('one', new File(['x'], name))).name).toBe(name)
    },
  )

  test('a returned Response keeps its status', async () => {
    const response = await call('raw')
    expect([response.status, await response.text()]).toEqual([418, 'tea'])
  })

  test('text is no file', () => expect(call('one', 'text')).rejects.toMatchObject({ code: 'INVALID_INPUT' }))
})

test('curl sends files by field name, or through a JSON part', async () => {
  const [first, second] = ['a.txt', 'b.txt'].map(project.path)
  const post = async (path, ...parts) => JSON.parse(await curl(url + path, ...parts.flatMap((part) => ['-F', part])))
  const json = '_json={"year":2020,"pages":[{"scan":{"_file":"x"}},{"scan":{"_file":"y"}}]}'

  expect(await post('/api/many', `files=@${first}`, `files=@${second}`)).toEqual(album.scans)
  expect(await post('/api/deep', 'year=2020', `pages[0].scan=@${first}`, `pages[1].scan=@${second}`)).toEqual(album)
  expect(await post('/rpc/deep', json, `x=@${first}`, `y=@${second}`)).toEqual(album)
})

test('in a form, one file is a list of one, and an input left alone is no file', async () => {
  expect((await send('/api/many', formOf({ files: a }))).body).toEqual(['a.txt:one'])
  expect((await send('/api/maybe', formOf({ title: 'x', file: new File([], '') }))).body).toBe('x none')
})

test('a name loses its folders', async () => {
  expect((await send('/api/one', formOf({ file: new File(['x'], '../../up.txt') }))).body.name).toBe('up.txt')
})

test('one part cannot stand for many files', async () => {
  const { status } = await send('/api/many', formOf({ _json: '[[{"_file":"x"},{"_file":"x"}]]', x: a }))
  expect(status).toBe(400)
})

test('what does not fit the types is refused', async () => {
  expect((await send('/api/one', formOf({ _json: '[{"_file":"missing"}]' }))).status).toBe(422)
  expect((await send('/api/plain', formOf({ title: a }))).status).toBe(422)
  expect((await rpc('one', [{ name: 'a.txt', size: 3 }])).error.data.code).toBe('INVALID_INPUT')
  expect((await rpc('named', ['a'])).error.data.code).toBe('INVALID_REQUEST')
})

test('kingpost call reads name=@file, and prints a returned file', async () => {
  const call = (...words) => run(project, ['call', 'app.ts', ...words])

  expect(JSON.parse((await call('one', 'file=@a.txt')).stdout)).toEqual({
    name: 'a.txt',
    type: 'text/plain',
    text: 'one',
  })
  expect(JSON.parse((await call('many', 'files=@a.txt', 'files=@b.txt')).stdout)).toEqual(album.scans)
  expect(await call('echo', 'file=@b.txt')).toMatchObject({ code: 0, stdout: 'two' })
  expect(await call('one', 'file=@nope')).toMatchObject({ code: 1, stderr: 'There is no file nope.\n' })
})

test('kingpost call ends quietly when its reader leaves', async () => {
  project.write({ 'large.bin': randomBytes(5_000_000) })
  const words = [kingpost, 'call', 'app.ts', 'echo', 'file=@large.bin']
  const { child, finished } = launch(process.execPath, words, { cwd: project.folder })

  child.stdout.once('data', () => child.stdout.destroy())
  expect(await finished).toMatchObject({ code: 0, stderr: '' })
})
