import { listWireMembers } from './inspect.ts'
import type { NamedTypes, Shape } from './shape.ts'

export const jsonType = 'application/json'
export const formType = 'application/x-www-form-urlencoded'
export const multipartType = 'multipart/form-data'

export function isJsonType(type: string): boolean {
  return type === jsonType || /[/+-]json$/i.test(type)
}

/** How a body is read if it is neither JSON nor a form. */
export type RawFormat = 'text' | 'bytes' | 'file'

const scalarKinds: Shape['kind'][] = ['string', 'unknown', 'literal', 'number', 'bigint', 'boolean', 'date', 'url']

/**
 * Returns how a body of this type fills a parameter of this shape. Returns undefined for JSON and forms, and for a shape
 * that only they can fill.
 */
export function getRawFormat(type: string, shape: Shape, types: NamedTypes): RawFormat | undefined {
  if (isJsonType(type) || [formType, multipartType].includes(type.toLowerCase())) return undefined

  const kinds = listWireMembers(shape, types).map(({ kind }) => kind)
  const takesText = kinds.some((kind) => scalarKinds.includes(kind))
  if (takesText && /^text\//i.test(type)) return 'text'
  if (kinds.includes('file')) return 'file'
  if (kinds.includes('bytes')) return 'bytes'

  const isBinary = /^(image\/(?!svg)|audio\/|video\/|font\/|application\/(octet-stream|pdf|g?zip)$)/i.test(type)
  return takesText && !isBinary ? 'text' : undefined
}

/** Whether a form's fields are the fields of a body of this shape. Any other shape stands under its name in a form. */
export function takesFormFields(shape: Shape, types: NamedTypes): boolean {
  const members = listWireMembers(shape, types).filter(({ kind }) => kind !== 'null' && kind !== 'undefined')
  return members.every(({ kind }) => kind === 'object' || kind === 'unknown')
}
