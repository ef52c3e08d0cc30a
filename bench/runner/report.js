// A table is { title, unit, rounds, ratios }. Each of `ratios` is { of, to }, the names of two contenders to compare.
import { describeMachine } from './machine.js'
import { median } from './rounds.js'

export function formatMethod({ connections, rounds, seconds, warmUpSeconds }) {
  return `${describeMachine()}. A server and its load have one core each, and ${connections} connections.
Rounds: ${rounds}, each ${seconds} s after a warm-up of ${warmUpSeconds} s. Figures are medians over the rounds.
Spread is (highest - lowest) / median. Ratios are taken within each round.`
}

export function formatTable({ title, unit, rounds }) {
  const rows = Object.keys(rounds[0]).map((name) => {
    const figures = rounds.map((round) => round[name])
    const spread = (Math.max(...figures) - Math.min(...figures)) / median(figures)
    return `| ${name} | ${formatNumber(median(figures))} | ${spread >= 0 && rounds.length > 1 ? `${Math.round(spread * 100)}%` : ''} |`
  })
  return [`| ${title} | ${unit} | Spread |`, '|---|--:|--:|', ...rows].join('\n')
}

export function formatRatios(tables) {
  const show = (ratio) => `${ratio.toFixed(2)}x`
  const rows = tables.flatMap(({ title, unit, rounds, ratios = [] }) =>
    ratios
      .filter(({ of, to }) => of in rounds[0] && to in rounds[0])
      .map(({ of, to }) => {
        const values = rounds.map((round) => round[of] / round[to])
        const range = rounds.length > 1 ? `${show(Math.min(...values))} to ${show(Math.max(...values))}` : ''
        const describe = (name) => `${name}: ${formatNumber(median(rounds.map((round) => round[name])))}`
        return `| ${title} | ${unit} | ${describe(of)} | ${describe(to)} | ${show(median(values))} | ${range} |`
      }),
  )
  return ['| Work | Unit | Measured | Against | Ratio | Range |', '|---|---|---|---|--:|--:|', ...rows].join('\n')
}

export function formatNumber(value) {
  return value.toLocaleString('en-US', value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 })
}
