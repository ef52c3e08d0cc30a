import { readIconCatalogue } from '../../contract/own-files.ts'
import { merge } from '../css/merge.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { type Markup, type Raw, raw } from '../html/node.ts'
import { renderIconSvg } from './glyphs.ts'
import type { IconName } from './icon-names.ts'

interface IconProps extends Omit<AttributesOf<'svg'>, 'name' | 'children'> {
  /** The name of the icon at https://lucide.dev/icons, such as `arrow-right`. */
  name: IconName
  /** A label for screen readers, for an icon without text next to it. Default: screen readers skip the icon. */
  label?: string | undefined
}

/**
 * One of Lucide's icons, as inline SVG in the colour of the text.
 *
 * @example
 * ```tsx
 * import { Icon } from 'kingpost/ui'
 *
 * export const done = <Icon name="check" label="Done" class="size-5" />
 * ```
 */
export function Icon({ name, label, ...rest }: IconProps): Markup {
  const ariaAttributes = label ? { role: 'img', 'aria-label': label } : { 'aria-hidden': true }
  return renderIconSvg(
    { ...ariaAttributes, ...rest, class: merge('inline-block size-4 shrink-0', rest.class) },
    loadIconShapes(name),
  )
}

/**
 * The icon file, with one line for each icon. It is searched instead of parsed, so unused icons cost no parsing time.
 */
let catalogue: string | undefined
const iconCache = /* @__PURE__ */ new Map<string, Raw>()

function loadIconShapes(name: string): Raw {
  const cached = iconCache.get(name)
  if (cached) return cached

  catalogue ??= readIconCatalogue()
  const start = catalogue.indexOf(`\n${name}\t`)
  if (start < 0)
    throw new TypeError(
      `<Icon> was given the name ${JSON.stringify(name)}, which Lucide does not have. Find one at https://lucide.dev/icons, such as "arrow-right".`,
    )

  const shapes = raw(catalogue.slice(catalogue.indexOf('\t', start) + 1, catalogue.indexOf('\n', start + 1)))
  iconCache.set(name, shapes)
  return shapes
}
