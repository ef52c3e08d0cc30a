import type { ClassValue } from '../html/attribute-types.ts'
import { joinClasses } from '../html/classes.ts'
import type * as Names from './generated/helper-types.ts'
import { formatUtilityClass, formatVariantPrefix, getVariantKind, toKebabCase } from './helper-names.ts'

interface ColorOptions {
  /** The opacity, in percent. */
  opacity?: Names.Opacity | undefined
}

type Color<Name extends string> = `${Names.ColorUtility}${Name}`

type Wrap<Parameter> = (parameter: Parameter, ...classes: ClassValue[]) => string

interface Css
  extends Names.Scales,
    Record<Names.Keyword | Color<'Inherit'>, () => string>,
    Record<Color<Names.FlatColor>, (options?: ColorOptions) => string>,
    Record<Color<Names.PaletteColor>, (shade: Names.PaletteShade, options?: ColorOptions) => string>,
    Record<Color<Names.ChartColor>, (series: Names.ChartShade, options?: ColorOptions) => string>,
    Record<Names.PlainVariant, (...classes: ClassValue[]) => string>,
    Record<Names.AriaVariant, Wrap<Names.AriaState | `${string}=${string}`>>,
    Record<Names.NthVariant, Wrap<number | string>>,
    Record<Names.TextVariant, Wrap<string>> {
  /** Marks the ancestor that `groupHover` and the other `group*` variants refer to. */
  group(): string
  /** Marks the earlier sibling that `peerChecked` and the other `peer*` variants refer to. */
  peer(): string
}

type Value = string | number

type Helper = (...values: never[]) => string

const helpers = new Map<string, Helper>()

/**
 * Tailwind's classes as typed functions. Each function returns a plain string, and a wrong value does not compile.
 * Import `css` under that name, so that Kingpost finds its calls in your source.
 *
 * | Call | Class |
 * |---|---|
 * | `css.flex()`, `css.itemsCenter()` | `flex`, `items-center` |
 * | `css.p(4)`, `css.maxW('4xl')`, `css.w('1/2')` | `p-4`, `max-w-4xl`, `w-1/2` |
 * | `css.mt(-2)`, `css.translateX('-1/2')` | `-mt-2`, `-translate-x-1/2` |
 * | `css.w('[13px]')`, `css.bg('(--mine)')` | `w-[13px]`, `bg-(--mine)` |
 * | `css.textPrimary()`, `css.fillChart(1)` | `text-primary`, `fill-chart-1` |
 * | `css.bgBlue(500, { opacity: 50 })` | `bg-blue-500/50` |
 * | `css.md(css.hover('p-1', 'm-1'))`, `css['2xl']('p-1')` | `md:hover:p-1 md:hover:m-1`, `2xl:p-1` |
 * | `css.group()`, `css.groupHover('p-1')` | `group`, `group-hover:p-1` |
 * | `css.aria('busy', 'p-1')`, `css.data('state=open', 'p-1')` | `aria-busy:p-1`, `data-[state=open]:p-1` |
 *
 * The types hold the values that Tailwind's editor tools suggest. For any other class, such as `p-13` or one from your
 * own tokens, write a string.
 *
 * @example
 * ```tsx
 * import { css } from 'kingpost/css'
 *
 * export const link = <a class={[css.p(4), css.bgBlue(500), css.hover(css.bgBlue(600)), 'underline']}>Open</a>
 * ```
 */
export const css: Css = new Proxy({} as Css, {
  // A helper is created from its name on first use, so the thousands of helpers need no lookup table.
  get(target, name) {
    if (typeof name !== 'string' || name === 'then' || name === 'toJSON' || name in target) {
      return Reflect.get(target, name)
    }
    if (!helpers.has(name)) helpers.set(name, createHelper(name))
    return helpers.get(name)
  },
})

function createHelper(name: string): Helper {
  const kind = getVariantKind(name)

  if (kind === 'plain') {
    const prefix = formatVariantPrefix(name)
    return (...classes: ClassValue[]) => prefixClasses(prefix, classes)
  }
  if (kind === 'parameter') {
    return (parameter: Value, ...classes: ClassValue[]) => prefixClasses(formatVariantPrefix(name, parameter), classes)
  }

  const root = toKebabCase(name)
  return (value?: Value | ColorOptions, options?: ColorOptions) =>
    typeof value === 'object'
      ? formatUtilityClass(root, undefined, value.opacity)
      : formatUtilityClass(root, value, options?.opacity)
}

function prefixClasses(prefix: string, classes: ClassValue[]): string {
  return joinClasses(classes).replace(/\S+/g, (name) => prefix + name)
}
