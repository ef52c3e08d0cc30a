// Measures Kingpost and its peers. The report goes to standard output, progress to standard error.
import { constants } from 'node:os'
import { contenders } from './contenders.js'
import { chooseCores } from './runner/machine.js'
import { measure } from './runner/measure.js'
import { readOptions } from './runner/options.js'
import { formatReport } from './runner/report.js'
import { workloads } from './workloads.js'

// Death by a signal would skip the exit handlers that stop the servers.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]))
}

try {
  const options = { ...readOptions(contenders, workloads), cores: chooseCores() }
  const results = []
  for (const workload of options.workloads) results.push({ workload, rounds: await runRounds(workload, options) })
  console.log(formatReport(results, options))
} catch (error) {
  console.error(error.message)
  process.exit(1)
}

/** Gives one record for each round, from contender name to calls a second. */
async function runRounds(workload, options) {
  const rounds = []

  for (let index = 0; index < options.rounds; index++) {
    const rates = {}
    // A machine's speed drifts, so no contender keeps its place in the order.
    for (const contender of rotate(options.contenders, index)) {
      console.error(`${workload.name}, round ${index + 1} of ${options.rounds}: ${contender.name}`)
      rates[contender.name] = await measure(contender, workload, options)
    }
    rounds.push(rates)
  }

  return rounds
}

function rotate(list, steps) {
  return list.map((_, index) => list[(index + steps) % list.length])
}
