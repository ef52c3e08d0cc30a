import { isObject } from '../../contract/codec/checks.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import { digest } from '../../server/core/app/secrets.ts'
import { pickRecordKeys } from '../browser/record-keys.ts'

const maxKeyLength = 40

/**
 * Returns a text that says which record a call is for, from its encoded arguments. A morph uses the text to keep the
 * visitor's input and open menus with their record.
 */
export function createRecordKey({ overloads }: Endpoint, values: unknown[]): string | undefined {
  // These are loops because `flatMap` took most of this function's time, and a table has calls in every row.
  const entries: [string, unknown][] = []
  for (let index = 0; index < values.length; index++) {
    const value = values[index]
    if (isObject(value) && !Array.isArray(value)) for (const entry of Object.entries(value)) entries.push(entry)
    else entries.push([overloads[0]?.signature.parameters[index]?.name ?? '', value])
  }

  let text = ''
  for (const [, value] of pickRecordKeys(entries)) {
    // A boolean is a record's state, and never its key.
    if (typeof value === 'boolean') continue
    text += (text && ',') + (typeof value === 'number' ? value : JSON.stringify(value ?? null))
  }
  if (text === '') return undefined
  return text.length > maxKeyLength ? digest(text).slice(0, 12) : text
}
