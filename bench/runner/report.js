import { describeMachine } from './machine.js'

/** Writes Markdown: the method, then a table for each workload. */
export function formatReport(results, { contenders, connections, rounds, seconds, warmUpSeconds }) {
  const method = [
    `${describeMachine()}. wrk with ${connections} connections; the server and wrk have one core each.`,
    `Rounds: ${rounds}, each ${seconds} s after a warm-up of ${warmUpSeconds} s. Figures are medians over the rounds.`,
    'Spread is (fastest - slowest) / median. Ratios are taken within each round.',
  ]

  return [method.join('\n'), ...results.map((result) => formatTable(result, contenders))].join('\n\n')
}

function formatTable({ workload, rounds }, contenders) {
  return [
    `### ${workload.title}`,
    '',
    '| Server | Calls a second | Spread | Ratio to bare | Ratio to Fastify |',
    '|---|--:|--:|--:|--:|',
    ...contenders.map(({ name }) => formatRow(name, rounds)),
  ].join('\n')
}

function formatRow(name, rounds) {
  const rates = rounds.map((round) => round[name])
  const spread = (Math.max(...rates) - Math.min(...rates)) / median(rates)
  const ratioTo = (other) =>
    other in rounds[0] ? `${median(rounds.map((round) => round[name] / round[other])).toFixed(2)}x` : '-'

  const cells = [
    name,
    Math.round(median(rates)).toLocaleString('en-US'),
    rounds.length > 1 ? `${(spread * 100).toFixed(1)}%` : '-',
    ratioTo('bare'),
    ratioTo('fastify'),
  ]
  return `| ${cells.join(' | ')} |`
}

function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b)
  const middle = (sorted.length - 1) / 2
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2
}
