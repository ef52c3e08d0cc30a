import { once } from 'node:events'
import { expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { kingpost, launch } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'
import { runtimes } from './support.ts'

const writeApp = (word) => ({
  'app.ts': `import type { Context } from 'kingpost'\nexport const read = (ctx: Context) => ['${word}', ctx.ip]`,
})

test.each(['node24', 'bun', 'deno'])('kingpost dev holds requests over a restart on %s', async (runtime) => {
  const project = createProject(writeApp('old'), { packages: false })
  const [program, ...flags] = runtimes[runtime]
  const env = { DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1' }
  const server = launch(program, [...flags, kingpost, 'dev', 'app.ts', '--port', '0'], { cwd: project.folder, env })
  const [, url] = await server.waitFor(/Serving .* at (\S+)/)
  expect((await callerOf(url).post('/api/read', [])).body).toEqual(['old', '127.0.0.1'])

  project.write(writeApp('new'))
  const socket = new WebSocket(`${url.replace('http', 'ws')}/rpc`)
  await once(socket, 'open')
  socket.send(JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'read' }))
  expect(JSON.parse((await once(socket, 'message'))[0]).result).toEqual(['new', '127.0.0.1'])
  expect((await server.stop()).code).toBe(0)
})
