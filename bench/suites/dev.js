// Times the way from a save to the first reply of the new code, and counts the requests that fail meanwhile.
import { deepStrictEqual } from 'node:assert'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { node } from '../runner/machine.js'
import { spawnPinned } from '../runner/pinned-process.js'
import { mapValues, runRounds } from '../runner/rounds.js'
import { kingpost, scratch, writeScratch } from '../runner/scratch.js'
import { projectFiles, writeModule } from '../servers/drizzle-project.js'

const tsx = fileURLToPath(new URL('../node_modules/tsx/dist/cli.mjs', import.meta.url))
const commands = { 'kingpost dev': [kingpost, 'dev', 'app.ts'], 'tsx watch': [tsx, 'watch', 'server.ts'] }
const edits = {
  'a body edit': (count) => ({ label: `edit ${count}` }),
  'a type edit': (count) => ({ column: `extra${count}` }),
}

/** In milliseconds. The pause stands for the time that a person takes between two saves. */
const pause = 2000
const pollInterval = 10
const timeLimit = 60_000

export async function* run(options) {
  const watchers = {}
  const ratios = [{ of: 'kingpost dev', to: 'tsx watch' }]

  try {
    for (const [kind, edit] of Object.entries(edits)) {
      const title = `From ${kind} to the new reply, 300 Drizzle functions`
      const measures = mapValues(commands, (_, name) => async () => {
        watchers[name] ??= await startWatcher(name, options.cores)
        return watchers[name].save(edit)
      })

      const rounds = await runRounds(title, measures, options)
      const pick = (key) => rounds.map((round) => mapValues(round, (figures) => figures[key]))
      yield { title, unit: 'Milliseconds', ratios, rounds: pick('time') }
      yield { title: `Refused or reset after ${kind}`, unit: 'Requests', rounds: pick('refused') }
    }
  } finally {
    for (const watcher of Object.values(watchers)) watcher.stop()
  }
}

/** Each watcher has its own copy of the project, and both cores. It runs through all rounds, as it would in use. */
async function startWatcher(name, cores) {
  const folder = name.replace(' ', '-')
  for (const [file, text] of Object.entries(projectFiles)) writeScratch(`${folder}/${file}`, text)

  const port = await findFreePort()
  // tsx ignores the files in a hidden folder such as .scratch, unless it starts inside that folder.
  const command = ['env', '--chdir', `${scratch}/${folder}`, node, ...commands[name]]
  const child = spawnPinned(`${cores.server},${cores.load}`, command, { PORT: String(port) })
  let version = { label: 'first', column: 'extra' }
  let count = 0

  async function waitForVersion() {
    const started = performance.now()
    const { label, column } = version
    let refused = 0

    while (performance.now() - started < timeLimit) {
      const item = await fetchItem(port).catch(() => void refused++)
      if (item?.label === label && column in item) {
        const time = performance.now() - started
        const createdAt = '2023-11-14T22:13:20.000Z'
        deepStrictEqual(item, { id: 1, title: 'Milk', status: 'open', note7: null, [column]: 7, createdAt, label })
        await sleep(pause)
        return { time, refused }
      }
      await sleep(pollInterval)
    }
    throw new Error(`${name} did not serve the new code:\n${child.output()}`)
  }

  await waitForVersion()
  return {
    stop: child.stop,

    save(edit) {
      version = { ...version, ...edit(++count) }
      writeScratch(`${folder}/items7.ts`, writeModule(7, version))
      return waitForVersion()
    },
  }
}

async function fetchItem(port) {
  const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '[1]' }
  return (await fetch(`http://127.0.0.1:${port}/api/items7/get`, request)).json()
}

async function findFreePort() {
  const server = createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}
