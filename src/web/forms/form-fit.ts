import type { Fields } from '../../contract/codec/fields.ts'
import { type FieldSchema, getChildSchema, isInEveryMember, listKeys } from './field-schema.ts'
import { isBlank } from './read-form.ts'

/**
 * Whether a form that was rendered for other types still fits: it has every required field, and nothing that the
 * visitor entered would be dropped.
 */
export function fitsFields({ children }: Fields, schema: FieldSchema): boolean {
  if (!children || schema.members.some(({ kind }) => kind === 'unknown')) return true

  const lacksField = listKeys(schema).some((key) => {
    const { isOptional, isNullable } = getChildSchema(schema, key) as FieldSchema
    return !children.has(key) && !isOptional && !isNullable && isInEveryMember(schema, key)
  })
  if (lacksField) return false

  return [...children].every(([key, fields]) => {
    const child = getChildSchema(schema, key)
    return child ? fitsFields(fields, child) : isBlank(fields, undefined)
  })
}
