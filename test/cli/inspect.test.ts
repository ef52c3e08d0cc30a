import { once } from 'node:events'
import { SourceMap } from 'node:module'
import { pathToFileURL } from 'node:url'
import { expect, test, vi } from 'vitest'
import { WebSocket } from 'ws'
import { kingpost, launch, run } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'

const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 20 })
const writeApp = (factor) => `export function scale(amount: number): number {
  const scaled = amount * ${factor}
  return scaled
}`

/** Attaches to the process that has the port, as an editor does. */
async function attach(port) {
  const [{ webSocketDebuggerUrl }] = await (await fetch(`http://127.0.0.1:${port}/json/list`)).json()
  const socket = new WebSocket(webSocketDebuggerUrl).on('error', () => {})
  const messages = []
  let lastId = 0
  socket.on('message', (data) => messages.push(JSON.parse(data)))
  await once(socket, 'open')

  const find = (test) => eventually(() => messages.find(test) ?? expect.unreachable('No such message yet.'))
  const findEvent = async (name, test = () => true) =>
    (await find(({ method, params }) => method === name && test(params))).params

  async function send(method, params) {
    const id = ++lastId
    socket.send(JSON.stringify({ id, method, params }))
    return (await find((message) => message.id === id)).result
  }

  /** Sets a breakpoint on a line of a source file, which counts from 0, through the bundle's source map. */
  async function setBreakpoint(file, line) {
    const { url, sourceMapURL } = await findEvent('Debugger.scriptParsed', (script) => /app-\w+\.mjs$/.test(script.url))
    const map = new SourceMap(await (await fetch(sourceMapURL)).json())
    const lineNumber = [...Array(100).keys()].find((each) => {
      const { originalSource = '', originalLine } = map.findEntry(each, 1000)
      return new URL(originalSource, url).href === pathToFileURL(file).href && originalLine === line
    })
    await send('Debugger.setBreakpointByUrl', { url, lineNumber })
  }

  await send('Debugger.enable')
  return { send, findEvent, setBreakpoint }
}

test.each([
  ['kingpost dev --inspect', [], ['--inspect=127.0.0.1:0'], {}],
  ['node --inspect', ['--inspect-port', '0', '--inspect'], [], {}],
  ['NODE_OPTIONS', [], [], { NODE_OPTIONS: '--inspect=0 --title="my app"' }],
])('%s stops at a breakpoint in each version of the app, on one port', async (_, nodeFlags, flags, env) => {
  const project = createProject({ 'app.ts': writeApp(2) })
  const words = [...nodeFlags, kingpost, 'dev', 'app.ts', '--port', '0', ...flags]
  const server = launch(process.execPath, words, { cwd: project.folder, env })
  const [, url] = await server.waitFor(/Serving .* at (\S+)/)
  const [, port] = await server.waitFor(/Debugger listening on ws:\/\/127\.0\.0\.1:(\d+)/)

  async function readLocalAtBreakpoint() {
    const { send, findEvent, setBreakpoint } = await attach(port)
    await setBreakpoint(project.path('app.ts'), 2)
    const reply = callerOf(url).post('/api/scale', [5])
    const [{ callFrameId }] = (await findEvent('Debugger.paused')).callFrames
    const { result } = await send('Debugger.evaluateOnCallFrame', { callFrameId, expression: 'scaled' })
    await send('Debugger.resume')
    expect((await reply).body).toBe(result.value)
    return result.value
  }

  expect(await readLocalAtBreakpoint()).toBe(10)
  project.write({ 'app.ts': writeApp(3) })
  await server.waitFor(/Serving[\s\S]*Serving/)
  expect(await readLocalAtBreakpoint()).toBe(15)

  const { code, stderr } = await server.stop()
  expect(code).toBe(0)
  expect(stderr).not.toMatch(/already in use|Waiting for the debugger to disconnect/)
})

test('--inspect-brk pauses before the top-level code, and a port that is taken stops another dev', async () => {
  const project = createProject({ 'app.ts': `console.log('at the top')\n${writeApp(2)}` })
  const words = ['dev', 'app.ts', '--port', '0']
  const server = launch(process.execPath, [kingpost, ...words, '--inspect-brk=0'], { cwd: project.folder })
  const [, port] = await server.waitFor(/ws:\/\/127\.0\.0\.1:(\d+)[\s\S]*Waiting for a debugger/)

  const { send, findEvent } = await attach(port)
  await send('Runtime.runIfWaitingForDebugger')
  await findEvent('Debugger.paused')
  expect(server.stdout).toBe('')
  await send('Debugger.resume')
  await server.waitFor(/at the top[\s\S]*Serving/)

  expect(await run(project, [...words, `--inspect=${port}`])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/inspector cannot start.*already in use/),
  })
  expect((await run(project, [...words, '--inspect=localhost:high'])).code).toBe(2)
})
