import type { __unstable__loadDesignSystem } from 'tailwindcss'

export type DesignSystem = Awaited<ReturnType<typeof __unstable__loadDesignSystem>>

const charactersPerUnit = 500

/**
 * Estimates the work of compiling a class, without stacking its variants. Most plain classes cost 1, and a long one such
 * as `prose` costs more.
 *
 * A variant may repeat the rule that it wraps: `marker:` does so four times. Stacked variants multiply, so a short name
 * such as `dark:dark:dark:…` can take minutes and gigabytes. The cost is therefore the number of variants, times the
 * copies that they make, times the size of the CSS: `md:hover:p-1` costs 2, and `marker:marker:p-1` costs 32.
 */
export function estimateClassCost(design: DesignSystem, name: string): number {
  const [candidate] = design.parseCandidate(name)
  if (!candidate) return 1

  const { variants } = candidate
  // `@property` rules are shared by all classes, so they are not counted.
  const [css] = design.candidatesToCss([design.printCandidate({ ...candidate, variants: [] })])
  const size = Math.ceil((css?.split('@property')[0]?.length || 1) / charactersPerUnit)
  const copies = variants.map((variant) => countCopies(design, design.printVariant(variant)))
  return copies.reduce((product, count) => product * count, size * Math.max(variants.length, 1))
}

function countCopies(design: DesignSystem, variant: string): number {
  const [css] = design.candidatesToCss([`${variant}:flex`])
  return Math.max(css?.match(/\\:flex/g)?.length ?? 1, 1)
}
