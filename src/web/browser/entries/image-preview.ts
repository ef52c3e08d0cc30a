import { on, queryAll } from '../ui/delegation.ts'
import { onRender } from '../ui/htmx-events.ts'

/** The files that each preview is showing, and their object URLs, which hold the files in memory until revoked. */
const shown = new Map<HTMLElement, { file: File; url: string }[]>()

onRender(showPreviews)
on('change', 'input[type=file], form', showPreviews)
// The `reset` event fires before the form's values are reset.
on('reset', 'form', () => setTimeout(showPreviews))

function showPreviews(): void {
  for (const preview of new Set([...shown.keys(), ...queryAll('[data-preview]')])) {
    const input = preview.isConnected ? preview.parentElement?.querySelector<HTMLInputElement>('[type=file]') : null
    const files = [...(input?.files ?? [])]
    const earlier = shown.get(preview) ?? []
    if (files.length === earlier.length && earlier.every(({ file }, index) => file === files[index])) continue

    for (const { url } of earlier) URL.revokeObjectURL(url)
    const current = files.map((file) => ({ file, url: URL.createObjectURL(file) }))
    preview.replaceChildren(
      ...current.flatMap(({ file, url }) => (file.type.startsWith('image/') ? createImage(file, url) : [])),
    )

    if (current.length > 0) shown.set(preview, current)
    else shown.delete(preview)
  }
}

function createImage({ name }: File, src: string): HTMLImageElement {
  const image = Object.assign(new Image(), { alt: name, title: name, src })
  // The file is damaged, or is in a format that this browser cannot show.
  image.onerror = () => image.remove()
  return image
}
