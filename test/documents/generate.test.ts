import { existsSync } from 'node:fs'
import { createServer } from 'node:http'
import { expect, test } from 'vitest'
import { checkContract } from '../../src/contract/check-contract.ts'
import { launch, run, typeCheck } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { serve } from '../support/serve.ts'
import { array, literal, ref, string, union } from '../support/shapes.ts'
import { expectValidOpenApi, expectValidOpenRpc } from './support.ts'

const source = `import { createApp } from 'kingpost'
  /** A day at the Café. */
  interface Day { at: Date }
  export default createApp({ docs: true, api: { days: { next: ({ at }: Day): Day => ({ at: new Date(+at + 864e5) }) } } })`

/** It has no source of the server's, and no package. */
const project = createProject({}, { packages: false })
const generate = (...words) => run(project, ['generate', ...words])

const served = await serve(source)
const text = (await served.send('/_kingpost/contract.json')).text
project.write({ 'contract.json': text })
await run(served.project, ['generate', 'app.ts', '--client', 'client.ts'])

test.each([
  ['a file', () => 'contract.json'],
  ['its URL', () => `${served.url}/_kingpost/contract.json`],
  ["the server's address", () => served.url],
])('a contract from %s gives the client that the source gives', async (name, sourceOf) => {
  const file = `${name}/client.ts`
  expect(await generate(sourceOf(), '--client', file)).toMatchObject({ code: 0, stdout: `Wrote ${file}\n` })
  expect(project.read(file)).toBe(served.project.read('client.ts'))
})

test.each([
  ['UTF-8 with a byte-order mark', (json) => Buffer.from(`\ufeff${json}`)],
  ['UTF-16', (json) => Buffer.from(`\ufeff${json}`, 'utf16le')],
  ['big-endian UTF-16', (json) => Buffer.from(`\ufeff${json}`, 'utf16le').swap16()],
  ['JSON with fields that are not known', (json) => json.replaceAll('"kind"', '"later":1,"kind"')],
])('a contract is read as %s', async (name, encode) => {
  project.write({ [`${name}.json`]: encode(text) })
  await generate(`${name}.json`, '--client', `${name}.ts`)
  expect(project.read(`${name}.ts`)).toBe(served.project.read('client.ts'))
})

test.each([
  [
    'newer',
    (json) => json.replace('"version":1', '"version":2'),
    'It has version 2, and this Kingpost reads version 1',
  ],
  ['cut short', (json) => json.slice(0, 90), 'It is not JSON.'],
  ['in Latin-1', (json) => Buffer.from(json, 'latin1'), 'is not UTF-8'],
  ['another document', () => '{"openapi":"3.1.1"}', 'it is not a contract'],
])('a file that is %s is refused, and nothing is written', async (_, spoil, message) => {
  project.write({ 'bad.json': spoil(text) })
  const { code, stderr } = await generate('bad.json', '--client', 'bad.ts')

  expect([code, existsSync(project.path('bad.ts'))]).toEqual([1, false])
  expect(stderr).toContain('Cannot read a contract from bad.json: ')
  expect(stderr).toContain(message)
})

test('a URL is sent the given headers, and a refusal says what to do', async () => {
  const server = createServer((request, response) => {
    response.statusCode = request.url !== '/api.json' ? 404 : request.headers.authorization === 'Bearer a' ? 200 : 401
    response.end(text)
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  const url = `http://127.0.0.1:${server.address().port}`
  const from = (path, ...words) => generate(url + path, '--types', 'guarded.ts', ...words)

  try {
    expect((await from('/')).stderr).toMatch(/answered 404\..*the option docs/)
    expect((await from('/api.json')).stderr).toMatch(/answered 401\..*--header/)
    expect((await from('/api.json', '--header', 'Authorization: Bearer a')).code).toBe(0)
  } finally {
    server.close()
  }
})

const signatureOf = (contract) => contract.functions[0].signatures[0]
const withResult = (result) => (contract) => Object.assign(signatureOf(contract), { result })

test.each([
  ['result.kind must be one of', withResult({ kind: 'alert(1)' })],
  ['result.items.wire must be left out', withResult(array({ ...string, wire: { kind: 'alert(1)' } }))],
  ['result.name must be the name of one of its types', withResult(ref('constructor'))],
  ['result.min must be decimal text', withResult({ kind: 'bigint', min: 'alert(1)', max: 'alert(1)' })],
  ['holes[0] must be one of', withResult({ ...string, template: { texts: ['', ''], holes: ['alert(1)'] } })],
  ['template must have one more text', withResult({ ...string, template: { texts: ['a', 'b'], holes: [] } })],
  ['members must be a list that is not empty', withResult(union())],
  ['name must be an identifier', (contract) => signatureOf(contract).parameters.push({ name: 'a) {', shape: string })],
  ['of contract.types must be an identifier', ({ types }) => Object.assign(types, { 'A = 1;': { shape: string } })],
  ['Day is defined as itself', ({ types }) => Object.assign(types, { Day: { shape: union(string, ref('Day')) } })],
  ['uses the name "days" twice', ({ functions }) => functions.push({ ...functions[0], name: 'days' })],
  ['rpcPath must be a path', (contract) => Object.assign(contract, { rpcPath: '/\t/example.com' })],
  ['contract.functions must be a list', (contract) => Object.assign(contract, { functions: null })],
])('a malformed contract is refused: %s', (message, spoil) => {
  const contract = JSON.parse(text)
  spoil(contract)
  expect(() => checkContract(contract)).toThrow(message)
})

test('text from a contract stays text in the client and the documents', async () => {
  const escapes = ['*/', '"', "'", '`', '${', '\\', '\n', '\r', '\u2028', '})', '$&', '**//']
  const odd = escapes.map((each) => `${each} process.exit(9) `).join('')
  const name = odd.replaceAll('.', '_')
  const documented = { description: odd, deprecated: odd }
  const template = { ...string, template: { texts: [odd, odd], holes: ['number'] } }
  const properties = [
    { name: odd, shape: union(literal(odd), template, { kind: 'date' }), ...documented },
    { name: 'code', shape: { ...string, patterns: ['\\*/ process.exit(9) /'], min: odd } },
  ]

  const contract = JSON.parse(text)
  contract.types.Odd = { shape: { kind: 'object', properties }, ...documented }
  const parameters = [{ name: 'input', shape: ref('Odd'), description: odd }]
  const signature = { parameters, result: ref('Odd'), failures: [{ code: odd, data: ref('Odd') }], ...documented }
  const route = { method: 'POST', path: '/api/odd' }
  contract.functions.push({ name, path: [name], kind: 'mutation', route, signatures: [signature] })
  project.write({ 'odd.json': JSON.stringify(contract) })

  const outputs = '--client odd.ts --client odd.mjs --openapi odd-api.json --openrpc odd-rpc.json'.split(' ')
  expect(await generate('odd.json', ...outputs)).toMatchObject({ code: 0 })
  await expectValidOpenApi(JSON.parse(project.read('odd-api.json')))
  expectValidOpenRpc(JSON.parse(project.read('odd-rpc.json')))

  const quoted = JSON.stringify(odd)
  project.write({
    'use.ts': `import type { Odd } from './odd.ts'\nexport const odd: Odd = { ${quoted}: ${quoted}, code: '' }`,
    'use.mjs': `import { createClient } from './odd.mjs'
      const api = createClient({ url: '${served.url}' })
      const { at } = await api.days.next({ at: new Date(0) })
      console.log(JSON.stringify([at.getTime(), await api[${JSON.stringify(name)}]().catch(({ code }) => code)]))`,
  })
  expect(await typeCheck(project, ['use.ts'])).toBe('')
  expect(await launch(process.execPath, ['use.mjs'], { cwd: project.folder }).finished).toMatchObject({
    code: 0,
    stdout: '[86400000,"METHOD_NOT_FOUND"]\n',
  })
})

test('documents are written as they are served, kept current, and never put over a file of yours', async () => {
  const outputs = [
    '--openapi',
    'docs/openapi.json',
    '--openrpc',
    'docs/openrpc.json',
    '--contract',
    'docs/contract.json',
  ]
  await generate('contract.json', ...outputs)
  const written = JSON.parse(project.read('docs/openapi.json'))
  const servers = [{ url: 'http://localhost:3000' }]
  expect(written).toEqual({ ...(await served.send('/_kingpost/openapi.json')).body, servers })
  expect(JSON.parse(project.read('docs/contract.json'))).toEqual(JSON.parse(text))

  project.write({ 'docs/openapi.json': JSON.stringify(written), 'next.json': text.replace('Café', 'Tea') })
  expect((await generate('contract.json', ...outputs, '--check')).code).toBe(0)
  expect(await generate('next.json', ...outputs, '--check')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('docs/openrpc.json is stale'),
  })
  expect((await generate('next.json', ...outputs)).stdout.match(/Wrote/g)).toHaveLength(3)

  project.write({ 'mine.json': '{"openapi":"3.1.0"}' })
  for (const flag of ['--openapi', '--contract'])
    expect((await generate('contract.json', flag, 'mine.json')).stderr).toContain('was not written by Kingpost')
  expect(project.read('mine.json')).toBe('{"openapi":"3.1.0"}')
  expect(await generate('contract.json', '--openapi', 'api.yaml')).toMatchObject({ code: 2 })
})
