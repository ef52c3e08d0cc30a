// A table is { title, unit, rounds, goals }. A goal is { of, to, least } or { of, to, most }, on the ratio of two
// contenders' figures or, with no `to`, on the figure itself.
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

export function formatGoals(tables) {
  const rows = tables.flatMap(({ title, rounds, goals = [] }) =>
    goals
      .filter(({ of, to = of }) => of in rounds[0] && to in rounds[0])
      .map(({ of, to, least, most }) => {
        const values = rounds.map((round) => round[of] / (to ? round[to] : 1))
        const show = (value) => (to ? `${value.toFixed(2)}x` : formatNumber(value))
        const isMet = least ? median(values) >= least : median(values) <= most
        const range = rounds.length > 1 ? `${show(Math.min(...values))} to ${show(Math.max(...values))}` : ''
        const goal = `${least ? 'at least' : 'at most'} ${show(least ?? most)}`
        return `| ${title} | ${of}${to ? ` to ${to}` : ''} | ${show(median(values))} | ${range} | ${goal} | ${isMet ? 'met' : '**missed**'} |`
      }),
  )
  return ['| Work | What | Median | Range | Goal | |', '|---|---|--:|--:|--:|---|', ...rows].join('\n')
}

export function formatNumber(value) {
  return value.toLocaleString('en-US', value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 })
}
