import type { __unstable__loadDesignSystem } from 'tailwindcss'

export type DesignSystem = Awaited<ReturnType<typeof __unstable__loadDesignSystem>>

/**
 * Estimates the work of compiling a class, without compiling it. A plain class costs 1.
 *
 * A variant may repeat the rule that it wraps: `marker:` does so four times. Stacked variants multiply, so a short name
 * such as `dark:dark:dark:…` can take minutes and gigabytes.
 */
export function estimateClassCost(design: DesignSystem, name: string): number {
  const variants = design.parseCandidate(name)[0]?.variants ?? []
  const copies = variants.map((variant) => countCopies(design, design.printVariant(variant)))
  return copies.reduce((product, count) => product * count, Math.max(variants.length, 1))
}

function countCopies(design: DesignSystem, variant: string): number {
  const [css] = design.candidatesToCss([`${variant}:flex`])
  return Math.max(css?.match(/\\:flex/g)?.length ?? 1, 1)
}
