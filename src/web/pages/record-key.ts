import { isObject } from '../../contract/codec/checks.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import { digest } from '../../server/core/app/secrets.ts'
import { pickRecordKeys } from '../browser/record-keys.ts'

const maxKeyLength = 40

/**
 * Returns a text that says which record a call is for, from its encoded arguments. A morph uses the text to keep the
 * visitor's input and open menus with their record.
 */
export function createRecordKey(endpoint: Endpoint, values: unknown[]): string | undefined {
  let text = ''
  for (const value of listKeys(endpoint, values)) {
    // A boolean is a record's state, and never its key.
    if (typeof value === 'boolean') continue
    text += (text && ',') + (typeof value === 'number' ? value : JSON.stringify(value ?? null))
  }
  if (text === '') return undefined
  return text.length > maxKeyLength ? digest(text).slice(0, 12) : text
}

function listKeys(endpoint: Endpoint, values: unknown[]): unknown[] {
  if (!values.some(hasFields)) return findKeyPositions(endpoint, values.length).map((index) => values[index])

  const names = listParameterNames(endpoint)
  const entries = values.flatMap((value, index): [string, unknown][] =>
    hasFields(value) ? Object.entries(value) : [[names[index] ?? '', value]],
  )
  return pickRecordKeys(entries).map(([, value]) => value)
}

/** For each function and each number of arguments, the positions of the keys. A table has calls in every row. */
const keyPositions = new WeakMap<Endpoint, number[][]>()

/** If no argument has fields, the names of the parameters alone decide which arguments are keys. */
function findKeyPositions(endpoint: Endpoint, count: number): number[] {
  let byCount = keyPositions.get(endpoint)
  if (!byCount) {
    byCount = []
    keyPositions.set(endpoint, byCount)
  }
  byCount[count] ??= pickPositions(listParameterNames(endpoint).slice(0, count))
  return byCount[count]
}

function pickPositions(names: string[]): number[] {
  return pickRecordKeys(names.map((name, index) => [name, index])).map(([, index]) => index)
}

function listParameterNames({ overloads }: Endpoint): string[] {
  return overloads[0]?.signature.parameters.map(({ name }) => name) ?? []
}

function hasFields(value: unknown): value is object {
  return isObject(value) && !Array.isArray(value)
}
