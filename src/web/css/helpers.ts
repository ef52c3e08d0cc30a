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
 * Tailwind's classes as typed functions. Each function returns a plain string.
 *
 * @example <a class={[css.p(4), css.bgBlue(500), css.hover(css.bgBlue(600))]} />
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
