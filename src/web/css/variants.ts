import type { ClassValue } from '../html/attribute-types.ts'
import { joinClasses } from '../html/classes.ts'
import { merge as defaultMerge, type Merge } from './merge.ts'

type Groups = Record<string, Record<string, ClassValue>>

/** The value that selects a choice. The keys `true` and `false` are selected by a boolean. */
type Choice<Group> = keyof Group extends infer Key ? (Key extends 'true' | 'false' ? boolean : Key) : never

type Choices<G> = { [Name in keyof G]?: Choice<G[Name]> | undefined }

type Compound<G> = { [Name in keyof G]?: Choice<G[Name]> | readonly Choice<G[Name]>[] } & { class: ClassValue }

interface VariantsOptions<G> {
  /** The classes for every choice. */
  base?: ClassValue
  /** For each variant, the classes of each of its choices. A variant with the key `true` or `false` takes a boolean. */
  variants: G
  /** The choices to use when the caller passes none. A boolean variant defaults to `false`. */
  defaults?: NoInfer<Choices<G>>
  /** Classes that apply when several variants match at once. An array matches any of its items. */
  compounds?: readonly NoInfer<Compound<G>>[]
  /** Pass a function from `createMerge` if the classes use your own tokens. Default: `merge`. */
  merge?: Merge
}

/** The metadata on a function that `variants` returns. */
export interface Described {
  /** The names of each variant's choices. */
  readonly choices: Record<string, string[]>
  /** Every class that the function can return. */
  readonly classes: string
}

/** The choices that a function from `variants` takes, without `class`. Use it for the props of your component. */
export type VariantProps<Styled extends (props: never) => string> = Omit<NonNullable<Parameters<Styled>[0]>, 'class'>

/**
 * Creates a function that maps a component's props to its classes. When classes conflict, `class` overrides a compound,
 * a compound overrides a variant, and a variant overrides the base. An unknown choice throws.
 *
 * @example
 * ```ts
 * import { variants } from 'kingpost/css'
 *
 * const badge = variants({
 *   base: 'rounded-md px-2',
 *   variants: { tone: { plain: 'bg-secondary', danger: 'bg-destructive' }, large: { true: 'px-4' } },
 *   defaults: { tone: 'plain' },
 *   compounds: [{ tone: 'danger', large: true, class: 'font-bold' }],
 * })
 *
 * badge({ large: true, class: 'w-full' }) // 'rounded-md bg-secondary px-4 w-full'
 * ```
 */
export function variants<G extends Groups>(
  options: VariantsOptions<G>,
): ((props?: Choices<G> & { class?: ClassValue }) => string) & Described {
  const { merge = defaultMerge } = options
  // `merge` looks up each string in its cache, so one string is quicker than a list.
  const base = joinClasses(options.base)
  const groups = Object.entries<Groups[string]>(options.variants)
  const defaults: Record<string, unknown> = options.defaults ?? {}

  const compounds = (options.compounds ?? []).map(({ class: classes, ...conditions }) => ({
    classes,
    conditions: Object.entries(conditions).map(([name, wanted]) => [name, [wanted].flat().map(String)] as const),
  }))

  const resolveClasses = (props: Record<string, unknown> & { class?: ClassValue } = {}): string => {
    const classes: ClassValue[] = [base]
    const chosen = compounds.length > 0 ? new Map<string, string>() : undefined

    for (const [name, group] of groups) {
      const key = resolveChoice(name, group, props[name] ?? defaults[name])
      if (key === undefined) continue

      chosen?.set(name, key)
      classes.push(group[key])
    }

    for (const compound of compounds) {
      const isMet = compound.conditions.every(([name, wanted]) => wanted.some((key) => key === chosen?.get(name)))
      if (isMet) classes.push(compound.classes)
    }
    return merge(classes, props.class)
  }

  return Object.assign(resolveClasses, {
    choices: Object.fromEntries(groups.map(([name, group]) => [name, Object.keys(group)])),
    classes: joinClasses([
      base,
      groups.map(([, group]) => Object.values(group)),
      compounds.map(({ classes }) => classes),
    ]),
  })
}

function resolveChoice(name: string, group: Groups[string], choice: unknown): string | undefined {
  if (typeof choice === 'string' && Object.hasOwn(group, choice)) return choice
  const isBoolean = 'true' in group || 'false' in group
  if (choice === undefined) return isBoolean ? 'false' : undefined

  const key = String(choice)
  if (Object.hasOwn(group, key) || (isBoolean && typeof choice === 'boolean')) return key
  throw new Error(`The variant "${name}" has no choice "${key}". Use one of: ${Object.keys(group).join(', ')}.`)
}
