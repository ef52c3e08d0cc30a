import { describe, expect, test } from 'vitest'
import { kingpost, launch, run } from '../support/command.ts'
import { serve } from '../support/serve.ts'

const { send, project } = await serve(
  {
    'app.ts': `
    import { createApp } from 'kingpost'
    import { Form } from 'kingpost/html'
    import { jsx } from 'kingpost/jsx-runtime'

    const show = (value: string) => jsx('p', { children: 'Got ' + value })
    export default createApp({
      api: { same: (value: string) => value, day: (at: Date) => at, name: (file: File) => file.name },
      actions: { show },
      pages: { '/': () => jsx(Form, { action: show }) },
    })`,
  },
  { dev: true },
)

const form = 'application/x-www-form-urlencoded'
const bytesOf = (text) => Buffer.from(text, 'latin1')
const in1252 = (text) => bytesOf(text.replaceAll('€', '\x80'))
const postAs = (type, path, body) => send(path, { method: 'POST', body, headers: { 'content-type': type } })

function postPart(path, { disposition = 'name="value"', type, body, outer = 'multipart/form-data; boundary=edge' }) {
  const boundary = /boundary=([^;]+)/i.exec(outer)[1]
  const head = `--${boundary}\r\nContent-Disposition: form-data; ${disposition}\r\n${type ? `Content-Type: ${type}\r\n` : ''}\r\n`
  return postAs(outer, path, Buffer.concat([bytesOf(head), Buffer.from(body), bytesOf(`\r\n--${boundary}--\r\n`)]))
}

const json = '{\r\n"value":\r"é€"\n}\r\n'
const envelope = `{"jsonrpc":"2.0","id":1,"method":"same","params":${json}}`

/** Each gives the result, or else the message of the refusal. */
const transports = {
  async REST(type, encode) {
    const { body } = await postAs(type, '/api/same', encode(json))
    return body.detail ?? body
  },
  async 'JSON-RPC'(type, encode) {
    const { body } = await postAs(type, '/rpc', encode(envelope))
    return body.error?.message ?? body.result
  },
  async multipart(type, encode) {
    const { body } = await postPart('/api/same', { disposition: 'name="_json"', type, body: encode(json) })
    return body.detail ?? body
  },
}

describe.each(Object.entries(transports))('JSON on %s', (_, call) => {
  test.each([
    ['a byte-order mark', 'application/json', (text) => `\ufeff${text}`],
    ['UTF-16 with a mark', 'application/json; charset=utf-8', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16 with none', 'application/json', (text) => Buffer.from(text, 'utf16le').swap16()],
    ['windows-1252', 'Application/JSON ; Charset = "Windows-1252";', in1252],
    ['ISO 8859-15', 'text/json;charset=iso-8859-15', (text) => bytesOf(text.replace('€', '\xa4'))],
    ['a misspelt Latin-1', "application/json charset='latin-1'", in1252],
    ['UTF-8 that is called ASCII', 'application/json; charset=us-ascii', (text) => text],
  ])('is read in %s', async (_, type, encode) => {
    expect(await call(type, encode)).toBe('é€')
  })

  test.each([
    ['is not UTF-8', 'application/json', in1252],
    ['is not UTF-8', 'application/json; charset=us-ascii', in1252],
    ['is not valid shift_jis', 'application/json; charset=shift_jis', (text) => bytesOf(text.replace('é€', '\x83'))],
    ['charset klingon', 'application/json; charset=klingon', (text) => text],
    ['charset utf-32le', 'application/json', () => bytesOf('\xff\xfe\0\0[\0\0\0]\0\0\0')],
  ])('is refused with "%s" as %s', async (cause, type, encode) => {
    expect(await call(type, encode)).toContain(cause)
  })
})

describe('a form', () => {
  test.each([
    ['', '\ufeffvalue=%C3%A9\r\n', 'é'],
    ['; charset=utf-16', Buffer.from('\ufeffvalue=%C3%A9€\r\n', 'utf16le'), 'é€'],
    ['; charset=windows-1252', bytesOf('value=%E9+%80%2B\xe9'), 'é €+é'],
    ['; charset=Shift_JIS', 'value=%83e%83X%83g', 'テスト'],
  ])('is read with "%s"', async (parameter, body, expected) => {
    expect((await postAs(form + parameter, '/api/same', body)).body).toBe(expected)
  })

  test.each([
    ['', 'value=Jos%E9', '"Jos%E9" is not percent-encoded UTF-8'],
    ['; charset=latin1', 'value=5%', '"5%" is not percent-encoded'],
    ['; charset=shift_jis', 'value=%83', '"%83" is not valid shift_jis'],
  ])('with "%s" is refused for %s', async (parameter, body, cause) => {
    expect((await postAs(form + parameter, '/api/same', body)).body.detail).toContain(cause)
  })

  test('of a page is read in its charset', async () => {
    const page = await send('/')
    const action = /<form[^>]* action="([^"]+)"/.exec(page.text)[1].replaceAll('&amp;', '&')
    const hidden = [...page.text.matchAll(/type="hidden" name="(.*?)" value="(.*?)"/g)].map((match) => match.slice(1))
    const reply = await send(new URL(action, 'http://localhost/').href.replace('http://localhost', ''), {
      method: 'POST',
      body: `${new URLSearchParams(hidden)}&value=%E9%80`,
      headers: { 'content-type': `${form}; charset=windows-1252`, 'sec-fetch-site': 'same-origin' },
    })
    expect(reply.text).toContain('Got é€')
  })
})

describe('a multipart', () => {
  test.each([
    ['a byte-order mark', { body: '\ufeffé€' }],
    ['its own charset', { type: 'text/plain; charset=cp1252', body: in1252('é€') }],
    ["the body's charset", { outer: 'multipart/form-data; charset=cp1252; boundary=edge', body: in1252('é€') }],
    ['a loosely written boundary', { outer: 'Multipart/Form-Data;Boundary=--=_Part_1;', body: 'é€' }],
  ])('field is read with %s', async (_, part) => {
    expect((await postPart('/api/same', part)).body).toBe('é€')
  })

  test('field or file name in undeclared legacy bytes is refused', async () => {
    const disposition = 'name="file"; filename="caf\xe9.txt"'
    const upload = async (more) => (await postPart('/api/name', { disposition: disposition + more, body: 'x' })).body

    expect((await postPart('/api/same', { body: in1252('é€') })).body.detail).toContain('The part value is not UTF-8')
    expect((await upload('')).detail).toMatch(/file name of a part is not UTF-8.*caf/)
    expect(await upload("; filename*=UTF-8''caf%C3%A9.txt")).toBe('café.txt')
  })

  test('body with bare line feeds is refused with that cause', async () => {
    const body = '--edge\nContent-Disposition: form-data; name="value"\n\nx\n--edge--\n'
    expect((await postAs('multipart/form-data; boundary=edge', '/api/same', body)).body.detail).toContain('CRLF')
  })
})

test('a date that could be March or April is refused by name', async () => {
  const replies = [
    await postAs('application/json', '/api/day', '{"at":"03/04/2026"}'),
    await postAs(form, '/api/day', 'at=03/04/2026'),
    await postPart('/api/day', { disposition: 'name="at"', body: '03/04/2026' }),
  ]
  for (const { body } of replies)
    expect(body).toMatchObject({ status: 422, detail: expect.stringMatching(/: at must be a date/) })
})

describe('kingpost call --json', () => {
  const call = (words, input) => run(project, ['call', 'app.ts', 'same', '--json', ...words], { input })

  test('reads UTF-16, a declared charset, and a byte-order mark in its argument', async () => {
    const results = await Promise.all([
      call(['-'], Buffer.from(`\ufeff${json}`, 'utf16le')),
      call(['-', '--header', 'Content-Type: application/json; charset=windows-1252'], in1252(json)),
      call([`\ufeff${json}`]),
    ])
    expect(results.map(({ stdout }) => stdout)).toEqual(Array(3).fill('"é€"\n'))
  })

  test('refuses undeclared legacy bytes, on its input and in its argument', async () => {
    const words = ['-c', '"$@" "$(cat)"', 'sh', process.execPath, kingpost, 'call', 'app.ts', 'same', '--json']

    expect((await call(['-'], in1252(json))).stderr).toMatch(/not UTF-8.*--header/)
    expect((await launch('sh', words, { cwd: project.folder, input: in1252(json) }).finished).stderr).toContain(
      'not UTF-8',
    )
  })
})
