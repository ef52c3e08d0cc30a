// Each runtime has a parser for variables and a server for sockets of its own.
import { expect, test } from 'vitest'
import { open } from '../sockets/support.ts'
import { run } from '../support/command.ts'
import { callerOf } from '../support/serve.ts'
import { createHostProject, startOn } from './support.ts'

const project = createHostProject({
  'rest.ts': `import { createApp } from 'kingpost'
    const { GREETING } = process.env
    export default createApp({ api: { greet: () => GREETING }, paths: { rpc: false } })`,
  'server.env': 'GREETING="hello there"\nPORT=0',
})
expect((await run(project, ['build', 'rest.ts'])).code).toBe(0)

test.each(['node24', 'bun', 'deno'])(
  'a built server on %s loads --env-file, and serves no JSON-RPC',
  async (runtime) => {
    const { origin: url } = await startOn(runtime, project, ['dist/server.js', '--env-file', 'server.env'])
    const { post } = callerOf(url)

    expect((await post('/api/greet', [])).body).toBe('hello there')
    expect((await post('/rpc', { jsonrpc: '2.0', id: 1, method: 'greet' })).status).toBe(404)
    expect((await open({ url })).refusal.status).toBe(404)
  },
)
