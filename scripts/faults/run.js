// Tries faults on servers that it starts on loopback. See docs/faults.md.
import { parseArgs } from 'node:util'
import { deploy } from './scenarios/deploy.js'
import { input } from './scenarios/input.js'
import { kill } from './scenarios/kill.js'
import { mixed } from './scenarios/mixed.js'
import { redis } from './scenarios/redis.js'
import { shutdown } from './scenarios/shutdown.js'
import { slow } from './scenarios/slow.js'
import { upgrade } from './scenarios/upgrade.js'
import { vanish } from './scenarios/vanish.js'
import { createSite } from './site.js'
import { within } from './waiting.js'

const scenarios = { mixed, vanish, slow, shutdown, kill, redis, input, deploy, upgrade }
const longestScenario = 20 * 60_000

const { values, positionals } = parseArgs({ options: { short: { type: 'boolean' } }, allowPositionals: true })
const unknown = positionals.find((name) => !Object.hasOwn(scenarios, name))
if (unknown) {
  console.error(`There is no scenario named ${unknown}. Choose from: ${Object.keys(scenarios).join(', ')}.`)
  process.exit(2)
}

const site = createSite()
let hasFailed = false

async function exit(code) {
  await site.clear()
  site.remove()
  process.exit(code)
}

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => exit(1))
process.on('uncaughtException', (error) => {
  console.error(error)
  exit(1)
})

for (const name of positionals.length > 0 ? positionals : Object.keys(scenarios)) {
  try {
    const figures = await within('its end', scenarios[name](site, values.short ?? false), longestScenario)
    console.log(`ok ${name} ${JSON.stringify(figures)}`)
    await site.clear()
  } catch (error) {
    hasFailed = true
    console.log(`FAILED ${name} ${error.stack}`)
    console.error(`The last output of its processes:\n${(await site.clear()).slice(-2).join('\n')}`)
  }
}
await exit(hasFailed ? 1 : 0)
