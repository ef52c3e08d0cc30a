import { createHash } from 'node:crypto'
import { isIndex } from '../forms/field-schema.ts'
import { findFormField } from '../forms/form-scope.ts'
import { getFieldId } from '../forms/form-state.ts'
import { Markup } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { isHtmxRequest, PageRendering } from '../pages/page-rendering.ts'

/**
 * Creates an id that is the same in every render of a component, so that a morph keeps its element. The ids of the
 * component's parts add a suffix such as `_title`. `identity` distinguishes the component from others of its kind, so
 * that it does not inherit the id of a component that was removed.
 */
export function createStableId(writer: Writer, kind: string, identity: string): string {
  const { rendering } = writer
  // Markup that is swapped in cannot know which ids the page already uses, so a browser script resolves duplicates.
  if (rendering instanceof PageRendering && (!rendering.collectsHead || isHtmxRequest(rendering.call.exchange)))
    writer.requireScript('ui-ids')
  return rendering.createUniqueId(`ui-${kind}-${createHash('sha256').update(identity).digest('hex').slice(0, 6)}`)
}

/**
 * Returns the id for a control in a row of a form's list, or undefined elsewhere. The id contains the field's name, so
 * that the browser script renames it together with the row.
 */
export function createRowControlId(writer: Writer, name: unknown): string | undefined {
  const field = findFormField(writer, name)
  if (!field?.schema.path.some(isIndex)) return undefined
  return writer.rendering.createUniqueId(`row-${getFieldId(field.state, field.schema.path)}`)
}

/** Returns the text of some markup, as far as it is known without rendering components. */
export function getTextContent(child: unknown): string {
  if (Array.isArray(child)) return child.map(getTextContent).join('')
  if (child instanceof Markup) return getTextContent(child.props['aria-label'] ?? child.props.children)
  return typeof child === 'string' || typeof child === 'number' ? String(child) : ''
}
