import type { UrlValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic } from '../html/node.ts'

/**
 * Renders the place in which a script shows the images that were chosen in a file input. The input must be an earlier
 * sibling. If `preview` is a URL, that image shows while no file is chosen.
 */
export function renderImagePreview(preview: boolean | UrlValue | null | undefined, alt: string): Child {
  if (!preview) return undefined

  return new Dynamic((writer) => {
    writer.requireScript('image-preview')
    return [
      // The server does not know the chosen files, so a morph must skip their images.
      make('div', {
        'data-preview': true,
        'hx-morph-skip': true,
        class: `peer flex flex-wrap gap-2 empty:hidden ${imagesClasses}`,
      }),
      preview !== true &&
        make('div', { class: `hidden peer-empty:flex ${imagesClasses}` }, make('img', { src: preview, alt })),
    ]
  })
}

const imagesClasses = '*:size-24 *:rounded-md *:border *:bg-muted *:object-contain'
