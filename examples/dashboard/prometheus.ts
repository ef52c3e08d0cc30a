// https://prometheus.io/docs/instrumenting/exposition_formats/

export interface Sample {
  name: string
  labels: Record<string, string>
  value: number
}

const sampleLine = /^([a-zA-Z_:][\w:]*)\s*(?:\{((?:[^"}]|"(?:[^"\\]|\\.)*")*)\})?\s*(\S+)/
const label = /(\w+)\s*=\s*"((?:[^"\\]|\\.)*)"/g

/** It throws for a text that is something else, such as a sign-in page. */
export function parseMetrics(text: string): Sample[] {
  const lines = text
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line && !line.startsWith('#'))
  const samples = lines.flatMap((line) => parseLine(line) ?? [])

  if (samples.length < lines.length / 2 || text.trim() === '') throw new Error('The reply is not Prometheus text')
  return samples
}

export function parseValue(text: string): number {
  return Number(text.replace(/^([+-]?)inf$/i, '$1Infinity'))
}

function parseLine(line: string): Sample | undefined {
  const [, name, labels = '', value = ''] = (line.length < 10_000 && sampleLine.exec(line)) || []
  if (!name || (Number.isNaN(parseValue(value)) && value !== 'NaN')) return undefined

  const pairs = [...labels.matchAll(label)].map(([, key, text = '']) => [
    key,
    text.replace(/\\(.)/g, (_, sign) => (sign === 'n' ? '\n' : sign)),
  ])
  return { name, labels: Object.fromEntries(pairs), value: parseValue(value) }
}
