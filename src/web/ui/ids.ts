import { createHash } from 'node:crypto'
import { Markup } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { PageRendering } from '../pages/page-rendering.ts'

/**
 * An id that is the same whenever this component is rendered, so that a morph keeps its element. The ids of its parts
 * add `_part`. `about` tells it from others of its kind, so that it does not take the place of one that has gone.
 */
export function createStableId(writer: Writer, kind: string, identity: string): string {
  const { rendering } = writer
  // A fragment cannot know which numbers its page has given out, so a script settles that.
  if (rendering instanceof PageRendering && !rendering.collectsHead) writer.need('ui-ids')
  return rendering.uniqueId(`ui-${kind}-${createHash('sha256').update(identity).digest('hex').slice(0, 6)}`)
}

/** The words of some markup, as far as they can be seen without rendering it. */
export function getTextContent(child: unknown): string {
  if (Array.isArray(child)) return child.map(getTextContent).join('')
  if (child instanceof Markup) return getTextContent(child.props['aria-label'] ?? child.props.children)
  return typeof child === 'string' || typeof child === 'number' ? String(child) : ''
}
