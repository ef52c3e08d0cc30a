import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test, vi } from 'vitest'
import { appSource, clients, connectHttp, connectStdio } from '../mcp/support.ts'
import { kingpost } from '../support/command.ts'
import { root } from '../support/project.ts'
import { createHostProject, runOn, runtimes, startOn } from './support.ts'

const project = createHostProject({ 'mcp-app.ts': appSource })
const start = (runtime, entry) => startOn(runtime, project, [kingpost, 'start', entry, '--port', '0'])

// docs/mcp.md lists the scenarios that do not apply, with the reasons.
describe('the conformance suite', async () => {
  const suite = join(root, 'test/tools/mcp-conformance/node_modules/@modelcontextprotocol/conformance/dist/index.js')
  const { origin } = await start('node24', 'mcp-conformance.ts')
  const inBoth = [
    'tools-list',
    ...['simple-text', 'image', 'audio', 'embedded-resource', 'error', 'with-progress'].map(
      (each) => `tools-call-${each}`,
    ),
    'server-sse-multiple-streams',
    'dns-rebinding-protection',
  ]

  /** Returns the checks of each scenario that a revision requires. The suite fails as a whole, for lack of resources. */
  async function runSuite(revision) {
    const words = [suite, 'server', '--url', `${origin}/mcp`, '--requirements', revision, '-o', revision]
    await runOn('node24', project, words).finished

    const entries = readdirSync(project.path(revision)).map((folder) => [
      /^server-(.+)-\d{4}-\d\d-\d\dT/.exec(folder)[1],
      JSON.parse(project.read(`${revision}/${folder}/checks.json`)),
    ])
    return Object.fromEntries(entries)
  }

  const listIds = (checks, ...statuses) => checks.filter(({ status }) => statuses.includes(status)).map(({ id }) => id)

  function expectPassed(revision, results, scenarios) {
    for (const scenario of scenarios) {
      expect(listIds(results[scenario], 'FAILURE', 'WARNING'), scenario).toEqual([])
      expect(listIds(results[scenario], 'SUCCESS'), scenario).not.toEqual([])
    }
    expect(readFileSync(join(root, 'docs/mcp.md'), 'utf8')).toContain(`| ${revision} | ${scenarios.length} |`)
  }

  test('2025-11-25', async () => {
    const scenarios = [...inBoth, 'server-initialize', 'ping', 'server-session-lifecycle']
    expectPassed('2025-11-25', await runSuite('2025-11-25'), scenarios)
  })

  test('2026-07-28', async () => {
    const results = await runSuite('2026-07-28')
    expectPassed('2026-07-28', results, [...inBoth, 'http-header-validation'])

    expect(listIds(results['server-stateless'], 'SUCCESS')).toHaveLength(26)
    expect(listIds(results['server-stateless'], 'FAILURE', 'WARNING')).toEqual([
      'sep-2575-server-rejects-undeclared-capability',
      'sep-2575-missing-capability-http-400',
    ])
    expect(listIds(results.caching, 'FAILURE').filter((id) => !/prompts|resources/.test(id))).toEqual([])
  })
})

describe.each(['bun', 'deno'])('on %s', async (runtime) => {
  const { origin } = await start(runtime, 'mcp-app.ts')

  async function expectTools({ value, call }, key) {
    expect([await value('sum', { a: 1, b: 2 }), await value('streams_count', { to: 2 })]).toEqual([3, [1, 2]])
    expect((await call('files_make', { type: 'image/png', bytes: [1] })).content[0].data).toBe('AQ==')

    const controller = new AbortController()
    const waitForState = (state) =>
      vi.waitFor(async () => expect(await value('calls_state', { key })).toBe(state), 10_000)
    call('streams_hang', { key }, { signal: controller.signal }).catch(() => {})
    await waitForState('running')
    controller.abort()
    await waitForState('aborted')
  }

  test.each(clients)('$name calls and cancels over HTTP', async (kind) => {
    await expectTools(await connectHttp(kind, `${origin}/mcp`), kind.name)
  })

  test('a client calls and cancels over stdio', async () => {
    const env = { DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', DENO_DIR: project.path('.deno') }
    const options = { command: runtimes[runtime], cwd: project.folder, env }
    await expectTools(await connectStdio(clients[0], ['mcp-app.ts'], options), 'stdio')
  })
})
