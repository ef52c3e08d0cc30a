import { type Line, taxPercents } from './schema.ts'

type UnfinishedLine = Partial<Pick<Line, 'quantity' | 'price'>> & {
  taxes?: readonly (Line['taxes'][number] | undefined)[]
}

/** Adds up lines in cents, also those of a form that is half filled in. Tax is rounded once for each line. */
export function calculateTotals(lines: readonly UnfinishedLine[]) {
  let net = 0
  let tax = 0
  for (const { quantity = 0, price = 0, taxes = [] } of lines) {
    const percent = [...new Set(taxes)].reduce((sum, name) => sum + (name ? taxPercents[name] : 0), 0)
    net += quantity * price
    tax += Math.round((quantity * price * percent) / 100)
  }
  return { net, tax, total: net + tax }
}
