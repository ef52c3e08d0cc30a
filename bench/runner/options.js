import { parseArgs } from 'node:util'

/** Reads `--rounds` (5), `--seconds` (5), `--only a,b` (every contender) and `--workload a,b` (every workload). */
export function readOptions(contenders, workloads) {
  const { values } = parseArgs({
    options: {
      rounds: { type: 'string', default: '5' },
      seconds: { type: 'string', default: '5' },
      only: { type: 'string' },
      workload: { type: 'string' },
    },
  })
  const seconds = wholeNumber('--seconds', values.seconds)

  return {
    rounds: wholeNumber('--rounds', values.rounds),
    seconds,
    warmUpSeconds: Math.min(seconds, 3),
    connections: 64,
    contenders: select('--only', values.only, contenders),
    workloads: select('--workload', values.workload, workloads),
  }
}

function wholeNumber(flag, text) {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`${flag} takes a whole number above zero, not "${text}".`)
  return Number(text)
}

function select(flag, text, choices) {
  if (text === undefined) return choices

  const known = choices.map((choice) => choice.name)
  const wanted = text.split(',')
  const unknown = wanted.find((name) => !known.includes(name))
  if (unknown !== undefined) throw new Error(`${flag} has no "${unknown}". Choose from: ${known.join(', ')}.`)

  return choices.filter((choice) => wanted.includes(choice.name))
}
