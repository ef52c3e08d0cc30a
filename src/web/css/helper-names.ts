import { parameterVariants, plainVariants } from './generated/variant-names.ts'

// The `css` object (helpers.ts) and the source scanner (candidates.ts) both build class names with these functions. So
// the scanner finds exactly the classes that a render will use.

const plain = new Set(plainVariants.split(' '))
const withParameter = new Set(parameterVariants.split(' '))

/** Returns undefined for a utility. For a variant, the result says whether its first argument is a parameter. */
export function getVariantKind(helper: string): 'plain' | 'parameter' | undefined {
  const name = toKebabCase(helper).replace(/^(group|peer|not|has|in)-(?!range$)/, '')
  if (plain.has(name)) return 'plain'
  return withParameter.has(name) ? 'parameter' : undefined
}

/** Turns `groupHover` into `group-hover:`, and `data` with `state=open` into `data-[state=open]:`. */
export function formatVariantPrefix(helper: string, parameter?: string | number): string {
  if (parameter === undefined) return `${toKebabCase(helper)}:`

  const text = String(parameter).replaceAll(' ', '_')
  const isBare = /nth/i.test(helper) ? /^\d+$/.test(text) : /^[a-z][a-z\d-]*$/.test(text)
  return `${toKebabCase(helper)}-${isBare || text.startsWith('[') ? text : `[${text}]`}:`
}

/** Turns `bg-blue` with 500 and 50 into `bg-blue-500/50`, and `mt` with -2 into `-mt-2`. */
export function formatUtilityClass(root: string, value?: string | number, opacity?: string | number): string {
  const suffix = opacity === undefined ? '' : `/${opacity}`
  if (value === undefined) return root + suffix

  // A space would split the class in two. Tailwind reads an underscore as a space.
  const text = String(value).replaceAll(' ', '_')
  return text.startsWith('-') ? `-${root}${text}${suffix}` : `${root}-${text}${suffix}`
}

export function toKebabCase(helper: string): string {
  return helper.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
}
