import { readdirSync } from 'node:fs'
import { mcp } from 'kingpost/plugins'
import { describe, expect, test, vi } from 'vitest'
import { launch, run } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { appsTypedBy } from '../support/serve.ts'
import { appSource, clients, connectHttp } from './support.ts'

vi.stubEnv('KINGPOST_SECRET', 's'.repeat(32))

test.each([
  [undefined, 'mcp() needs tools'],
  [{ tools: [] }, 'tools must be'],
  [{ tools: '*', tool: [] }, 'no option tool'],
  [{ tools: '*', path: 'mcp' }, 'path must be'],
  [{ tools: '*', limits: { values: 0 } }, 'limits.values must be'],
  [{ tools: '*', oauth: {} }, 'oauth.authorizationServers must be'],
  [{ tools: '*', oauth: { authorizationServers: ['http://auth.example'] } }, 'HTTPS'],
  [{ tools: '*', oauth: { authorizationServers: ['https://a.example'], scopes: ['a"'] } }, 'oauth.scopes must be'],
])('mcp(%j) is refused', (options, message) => {
  expect(() => mcp(options)).toThrow(message)
})

describe('the choice of tools', () => {
  const long = 'a'.repeat(70)
  const names = ['a_b', 'ab', '$get', '2fa', 'größe', 'grüße', `${long}1`, `${long}2`]
  const levels = Array.from({ length: 30 }, (_, n) => `interface L${n} { left?: L${n + 1}; right?: L${n + 1} }`)
  const serveTyped = appsTypedBy(`
    import { createApp } from 'kingpost'
    ${levels.join('\n')}
    interface L30 { properties: string; $ref: string }
    const f = () => ''
    export default createApp({
      api: { a: { b: f, c: { d: f } }, deep: (top: L0) => '', ${names.map((name) => `'${name}': f`)} },
      pages: { '/': f },
      actions: { save: f },
    })
  `)
  const f = () => 'called'
  const api = { a: { b: f, c: { d: f } }, deep: f, ...Object.fromEntries(names.map((name) => [name, f])) }
  const start = (tools) => serveTyped({ api, pages: { '/': f }, actions: { save: f }, plugins: [mcp({ tools })] })
  const connect = async (tools) => connectHttp(clients[0], `${(await start(tools)).url}/mcp`)

  test.each([
    [['a.*', 'nope'], "'nope' in tools matches no API function"],
    [['a'], "Write 'a.*'"],
    [['a_c_d'], "Write 'a.c.d'"],
    [['a*'], 'matches no API function'],
    [['actions.save'], 'matches no API function'],
    [['/'], 'matches no API function'],
    ['*', 'a.b and a_b both have the MCP tool name a_b'],
  ])('%j stops the start', async (tools, message) => {
    await expect(start(tools)).rejects.toThrow(message)
  })

  test('a group has its inner groups, and no function that merely starts alike', async () => {
    expect((await connect(['a.*', 'a.b'])).names).toEqual(['a_b', 'a_c_d'])
  })

  test('every name is one that providers accept', async () => {
    const { names: tools, value } = await connect(names)
    expect(new Set(tools).size).toBe(names.length)

    for (const name of tools)
      expect([name, await value(name)]).toEqual([expect.stringMatching(/^[A-Za-z_][\w-]{0,63}$/), 'called'])
  })

  test('types that repeat inside each other do not multiply', async () => {
    expect(JSON.stringify((await connect(['deep'])).tools.deep).length).toBeLessThan(50_000)
  })
})

describe('kingpost build', () => {
  async function build(source) {
    const out = createProject({}, { packages: false })
    const { code, stderr } = await run(createProject({ 'app.ts': source }), ['build', 'app.ts', '--out', out.folder])
    expect(code, stderr).toBe(0)
    return out
  }

  test('makes a server that needs no package to serve tools', async () => {
    const { folder } = await build(appSource)
    const flags = ['--disallow-code-generation-from-strings', 'server.js', '--port', '0']
    const [, url] = await launch(process.execPath, flags, { cwd: folder }).waitFor(/Serving .* at (http:\/\/[\d.:]+)/)

    for (const kind of clients) {
      const { value } = await connectHttp(kind, `${url}/mcp`)
      expect([await value('sum', { a: 1, b: 2 }), await value('streams_count', { to: 2 })]).toEqual([3, [1, 2]])
    }
  })

  test('leaves the SDK out of an app that has other plugins', async () => {
    const out = await build(`import { createApp } from 'kingpost'
      import { glutys } from 'kingpost/plugins'
      export default createApp({ api: { one: () => 1 }, plugins: [glutys()] })`)
    const files = readdirSync(out.folder).filter((name) => /\.(js|json)$/.test(name))

    expect(files).toContain('server.js')
    expect(files.filter((name) => /modelcontextprotocol|tools\/call/.test(out.read(name)))).toEqual([])
  })
})
