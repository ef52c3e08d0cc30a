// Converts values to the text that a control shows and submits. `readForm` does the reverse.

import { stringify } from '../../client/values.ts'
import type { Literal } from '../../contract/shape.ts'
import type { Call } from '../../server/core/call/call.ts'
import { getLocale, translate } from '../../server/core/call/i18n.ts'
import type { ControlKind } from './field-kinds.ts'
import { type FieldSchema, getItemSchema, hasOnlyKinds, isInstant, listLiterals } from './field-schema.ts'
import type { FieldOption } from './field-types.ts'
import { humanize } from './labels.ts'
import { writeNumber } from './numbers.ts'
import { writeLocalTime } from './times.ts'

export interface ControlOption {
  value: string
  label: string
}

/** Returns one text for a single value, one text for each item of a list, and no text for null or undefined. */
export function toControlTexts(value: unknown, kind: ControlKind, schema: FieldSchema, call: Call): string[] {
  if (value === undefined || value === null) return []
  if (kind === 'json' && typeof value !== 'string') return [stringify(value) as string]
  if ((Array.isArray(value) || value instanceof Set) && !hasOnlyKinds(schema, 'unknown'))
    return [...value].flatMap((item) => toControlTexts(item, kind, getItemSchema(schema) ?? schema, call))

  const showsInstant = (kind === 'datetime' || kind === 'date') && isInstant(schema)
  const instant = showsInstant || value instanceof Date ? toInstant(value) : undefined
  if (instant && kind === 'datetime') return [writeLocalTime(instant, getAppTimeZone(call))]
  if (instant) return [instant.toISOString().slice(0, kind === 'date' ? 10 : undefined)]

  if (typeof value === 'number' && hasOnlyKinds(schema, 'number', 'bigint'))
    return [writeNumber(value, getLocale(call))]
  if (typeof value !== 'object' || value instanceof URL) return [String(value)]

  const json = stringify(value) as string
  return [json.startsWith('"') ? JSON.parse(json) : json]
}

/**
 * Returns the options of a control. Options from the app are data and are used as they are. Options that come from the
 * type are turned into words and translated.
 */
export function resolveOptions(
  given: readonly FieldOption[] | undefined,
  schema: FieldSchema,
  call: Call,
): ControlOption[] {
  const item = getItemSchema(schema) ?? schema
  const options =
    given ?? listLiterals(item)?.map((value) => ({ value, label: translate(humanizeLiteral(value), call) })) ?? []

  return options.map((option) => {
    const { value, label } = typeof option === 'object' ? option : { value: option, label: String(option) }
    return { value: toControlTexts(value, 'select', item, call)[0] as string, label }
  })
}

export function toInstant(value: unknown): Date | undefined {
  const date = value instanceof Date || typeof value === 'string' ? new Date(value) : undefined
  return date && !Number.isNaN(date.getTime()) ? date : undefined
}

export function getAppTimeZone({ endpoint }: Call): string {
  return endpoint.settings.timeZone ?? 'UTC'
}

function humanizeLiteral(value: Literal): string {
  if (typeof value === 'boolean') return value ? 'Yes' : 'No'
  return typeof value === 'string' ? humanize(value) : String(value)
}
