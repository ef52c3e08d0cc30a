import { merge } from '../css/merge.ts'
import { renderImagePreview } from '../forms/image-preview.ts'
import { formStyles } from '../forms/styles.ts'
import type { AttributesOf, UrlValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic } from '../html/node.ts'
import { type Captions, markFilled, renderLabeledField } from './captions.ts'
import { translateText } from './i18n.ts'

interface InputProps extends Captions, AttributesOf<'input'> {
  /** For a file: shows the chosen images. A URL names the image to show until one is chosen. */
  preview?: boolean | UrlValue | null | undefined
}

/**
 * An input for one line of text, a number, a date or a file. In a `Form`, it shows its own errors.
 *
 * @example
 * ```tsx
 * import { Input } from 'kingpost/ui'
 *
 * export const email = <Input name="email" type="email" label="Email" hint="We send the receipt here." />
 * ```
 */
export function Input({ preview, ...props }: InputProps): Child {
  const baseClasses = props.type === 'file' ? formStyles.file : formStyles.input

  return renderLabeledField(props, ({ attributes, outerClass, controlClass }) => {
    const classes = merge(baseClasses, !preview && outerClass, controlClass)
    const input = make('input', { ...markFilled(props.value), ...attributes, class: classes })
    if (!preview) return input

    const images = new Dynamic((writer) => renderImagePreview(preview, translateText('Current image', writer)))
    return make('div', { class: merge('grid gap-1.5', outerClass) }, [input, images])
  })
}
