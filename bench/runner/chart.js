import { formatNumber } from './report.js'
import { median } from './rounds.js'

const [panelWidth, labelWidth, barsWidth, rowHeight, top] = [430, 80, 280, 24, 44]

/** A panel of bars for each table, as an SVG file that reads on a light or a dark page. */
export function drawChart(tables) {
  const height = top + rowHeight * Math.max(...tables.map(({ rounds }) => Object.keys(rounds[0]).length))

  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${panelWidth * tables.length} ${height}" font-family="system-ui, sans-serif" font-size="13">
<title>${tables.map(({ title }) => title).join('; ')}</title>
<style>text { fill: #1f2328 } @media (prefers-color-scheme: dark) { text { fill: #e6edf3 } }</style>
${tables.map(drawPanel).join('\n')}
</svg>
`
}

function drawPanel({ title, unit, rounds }, index) {
  const bars = Object.keys(rounds[0])
    .map((name) => ({ name, value: median(rounds.map((round) => round[name])) }))
    .sort((one, other) => other.value - one.value)

  const rows = bars.map(({ name, value }, row) => {
    const [y, width] = [top + row * rowHeight, Math.round((value / bars[0].value) * barsWidth)]
    return `<text x="${labelWidth - 8}" y="${y + 13}" text-anchor="end">${name}</text>
<rect x="${labelWidth}" y="${y}" width="${width}" height="17" rx="3" fill="${name.startsWith('Kingpost') ? '#2f81f7' : '#9198a1'}"/>
<text x="${labelWidth + width + 6}" y="${y + 13}">${formatNumber(value)}</text>`
  })
  return `<g transform="translate(${index * panelWidth})">
<text x="8" y="24"><tspan font-weight="600">${title}</tspan>: ${unit.toLowerCase()}</text>
${rows.join('\n')}
</g>`
}
