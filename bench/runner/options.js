import { resolve } from 'node:path'
import { parseArgs } from 'node:util'

/** Reads `--rounds` (5), `--seconds` (3), `--warm-up` (4 seconds), `--suite a,b` (all), `--only a,b` (any part of a contender's name) and `--chart FILE`. */
export function readOptions(suites) {
  const { values } = parseArgs({
    options: {
      rounds: { type: 'string', default: '5' },
      seconds: { type: 'string', default: '3' },
      'warm-up': { type: 'string', default: '4' },
      suite: { type: 'string', default: suites.join() },
      only: { type: 'string', default: '' },
      chart: { type: 'string' },
    },
  })
  const unknown = values.suite.split(',').find((name) => !suites.includes(name))
  if (unknown !== undefined) throw new Error(`--suite has no "${unknown}". Choose from: ${suites.join(', ')}.`)

  return {
    rounds: wholeNumber('--rounds', values.rounds),
    seconds: wholeNumber('--seconds', values.seconds),
    warmUpSeconds: wholeNumber('--warm-up', values['warm-up']),
    connections: 64,
    suites: values.suite.split(','),
    only: values.only.toLowerCase().split(','),
    chart: values.chart && resolve(values.chart),
  }
}

function wholeNumber(flag, text) {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`${flag} takes a whole number above zero, not "${text}".`)
  return Number(text)
}
