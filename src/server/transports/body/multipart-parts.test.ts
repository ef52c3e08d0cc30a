import fc from 'fast-check'
import { expect, test } from 'vitest'
import { splitParts } from './multipart-parts.ts'
import { readPartHeaders } from './part-headers.ts'

async function split(body, sizes = [Infinity]) {
  async function* cut() {
    for (let at = 0, turn = 0; at < body.length; turn++) {
      const end = at + sizes[turn % sizes.length]
      yield Buffer.from(body.slice(at, end), 'latin1')
      at = end
    }
  }

  const parts = []
  for await (const { headers, content } of splitParts(cut(), 'edge')) {
    const chunks = []
    for await (const chunk of content) {
      chunks.push(chunk)
      // A slow disk must not lose what the parser has found meanwhile.
      await new Promise(process.nextTick)
    }
    parts.push([headers.id[0], Buffer.concat(chunks).toString('latin1')])
  }
  return parts
}

const nearBoundaries = fc.constantFrom('\r', '\n', '\r\n', '-', '--', '\r\n--', '\r\n--edg', '--edge', 'x', '\xff')
const content = fc.string({ unit: nearBoundaries }).filter((text) => !`\r\n${text}`.includes('\r\n--edge'))
const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 })
const joinParts = (texts) => `${texts.map((text, id) => `--edge\r\nId: ${id}\r\n\r\n${text}\r\n`).join('')}--edge--`

test('the parts are the same wherever the body is cut into chunks', async () => {
  const around = fc.tuple(fc.constantFrom('', '\r\n', 'before\r\n'), fc.constantFrom('', '\r\n', '\r\nafter\r\n'))

  await fc.assert(
    fc.asyncProperty(fc.array(content, { maxLength: 4 }), around, sizes, async (texts, [before, after], cuts) => {
      const parts = await split(before + joinParts(texts) + after, cuts)
      expect(parts).toEqual(texts.map((text, id) => [String(id), text]))
    }),
    { seed: 14, numRuns: 3000 },
  )
})

test('a large part that ends with its chunk is followed by the next', async () => {
  const texts = ['x'.repeat(200_000), 'y']
  const body = joinParts(texts)

  for (let shift = -12; shift < 12; shift++) {
    const parts = await split(body, [100_000, body.indexOf('\r\nId: 1') + shift - 100_000, 100])
    expect(parts.map(([, text]) => text)).toEqual(texts)
  }
})

test.each([1, 1000, Infinity])('long and folded headers are read in chunks of %d', async (size) => {
  const part = `--edge\r\nId: a\r\n\tb\r\nX-1:${'x'.repeat(16_000)}\r\n\r\n${'y'.repeat(20_000)}\r\n`
  expect((await split(`${part}${part}--edge--`, [size])).map(([id]) => id)).toEqual(['a\tb', 'a\tb'])
})

test('a body that is cut short anywhere is refused', async () => {
  const body = joinParts(['one', '', 'three'])

  for (let length = 0; length < body.length; length++)
    for (const size of [1, Infinity])
      await expect(split(body.slice(0, length), [size])).rejects.toThrow('Unexpected end of form')
})

test('any jumble of boundaries ends in parts or in a failure', async () => {
  const unit = fc.constantFrom('\r\n--edge', '\r\n--edge--', '\r\n', '\r\nId: 1\r\n\r\n', '-', 'x')

  await fc.assert(
    fc.asyncProperty(fc.string({ unit }), sizes, async (body, cuts) => {
      const outcome = await split(body, cuts).then(
        () => 'parts',
        (error) => error.message,
      )
      expect(outcome).toMatch(/^(parts$|The multipart body is broken)/)
    }),
    { seed: 14, numRuns: 3000 },
  )
})

test.each([
  '',
  ' folded',
  'no colon',
  'Id: 1\r\nno colon\r\nName: a',
  'Id : 1',
  'Id: \x00',
  'Id: 1\nId: 2',
  `Id: ${'x'.repeat(17_000)}`,
])('a malformed header is refused: %#', (line) =>
  expect(split(`--edge\r\n${line}\r\n\r\nx\r\n--edge--`)).rejects.toThrow('Malformed part header'),
)

const read = (parameters, type) =>
  readPartHeaders({ 'content-disposition': [`form-data; ${parameters}`], 'content-type': type && [type] })

test.each([
  ['filename=a.txt', 'a.txt'],
  ['FILENAME="a; b.txt";', 'a; b.txt'],
  [String.raw`filename="C:\new\a.txt"`, 'a.txt'],
  [String.raw`filename="say \"hi\".txt"`, 'say "hi".txt'],
  ['filename="%22a%0A%25.txt"', '"a\n%25.txt'],
  ['filename="a/.."', ''],
  ['filename="caf\xc3\xa9"', 'café'],
  ["filename*=UTF-8'en'..%2Fcaf%C3%A9; filename=cafe", 'café'],
  ["filename*=iso-8859-1''caf%E9", 'café'],
  ["filename*=Shift_JIS''%83e", 'テ'],
  ['filename=""', undefined],
])('the file name in %s', (parameter, filename) => {
  expect(read(`name="file"; ${parameter}`)).toMatchObject({ name: 'file', filename })
})

test('a binary part with no file name is a file', () => {
  expect(read('name="a"; filename=""', ' Application/Octet-Stream; x=1')).toMatchObject({ filename: '' })
})

test.each([
  ['filename="open', 'Malformed part header'],
  ['filename*=plain', 'Malformed part header'],
  ["filename*=UTF-8''caf%E9", 'is not UTF-8'],
])('%s is refused', (parameter, message) => {
  expect(() => read(`name="file"; ${parameter}`)).toThrow(message)
})
