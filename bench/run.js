// Measures Kingpost and its peers. The report goes to standard output, progress to standard error.
import { writeFileSync } from 'node:fs'
import { constants } from 'node:os'
import { drawChart } from './runner/chart.js'
import { chooseCores } from './runner/machine.js'
import { readOptions } from './runner/options.js'
import { formatMethod, formatRatios, formatTable } from './runner/report.js'

const suites = [
  'traffic',
  'pages',
  'calls',
  'batches',
  'socket-calls',
  'guards',
  'decoding',
  'html',
  'deriving',
  'type-checking',
  'start',
  'dev',
  'scaling',
  'client-size',
  'redis',
]

// Death by a signal would skip the exit handlers that stop the servers.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]))
}
delete process.env.REDIS_URL

try {
  const options = { ...readOptions(suites), cores: chooseCores() }
  const tables = []
  console.log(formatMethod(options))

  for (const name of options.suites) {
    for await (const table of (await import(`./suites/${name}.js`)).run(options)) {
      if (Object.keys(table.rounds[0]).length === 0) continue
      console.log(`\n${formatTable(table)}`)
      tables.push(table)
    }
  }

  console.log(`\n${formatRatios(tables)}`)
  if (options.chart) writeFileSync(options.chart, drawChart(tables.filter(({ isCharted }) => isCharted)))
} catch (error) {
  console.error(error.message)
  process.exit(1)
}
