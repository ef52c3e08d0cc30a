// The values that a form's child function receives: the initial values, or what the visitor has entered so far.

import { getOwn, isPlainObject, setOwn } from '../../contract/codec/checks.ts'
import type { Fields } from '../../contract/codec/fields.ts'
import { takesOneObject } from '../../contract/inspect.ts'
import { decodePartialInput } from '../../server/core/input/partial-input.ts'
import { type FieldSchema, getChildSchema, hasOnlyKinds } from './field-schema.ts'
import type { FormState } from './form-state.ts'
import { readForm } from './read-form.ts'

export function readCurrentValues(state: FormState): unknown {
  const { root, submittedFields } = state
  const initial = omitUndeclaredNulls(state.values ?? {}, root)
  return submittedFields ? fillUnsent(decodeFields(submittedFields, state), initial, submittedFields, state) : initial
}

function decodeFields(submitted: Fields, { endpoint, boundCount, root, call }: FormState): unknown {
  const text = { fields: readForm(submitted, root, call), isForm: true, named: new Map(), segments: [] }
  const { overload, values } = decodePartialInput(endpoint, { bound: Array.from({ length: boundCount }), text })
  const parameters = overload.signature.parameters.slice(boundCount)
  const open = values.slice(boundCount)

  if (takesOneObject({ ...overload.signature, parameters }, endpoint.types)) return open[0] ?? {}
  return Object.fromEntries(parameters.map(({ name, rest }, index) => [name, rest ? open.slice(index) : open[index]]))
}

/**
 * Gives a field its initial value if the form did not send it, because it is disabled or not shown. Rows are left
 * alone, because their positions may have changed.
 */
function fillUnsent(current: unknown, initial: unknown, sent: Fields, state: FormState): unknown {
  if (!isPlainObject(current) || typeof initial !== 'object' || initial === null) return current
  const filled = { ...current }

  for (const [key, value] of Object.entries(initial)) {
    const [fields, decoded] = [sent.children?.get(key), getOwn(current, key)]
    // Without JavaScript, an unchecked checkbox that the app wrote itself is not sent either.
    const unsent = state.isRedraw ? value : (decoded ?? value)
    setOwn(filled, key, fields ? fillUnsent(decoded, value, fields, state) : unsent)
  }
  return filled
}

/** The `values` prop accepts null for any field, as a database gives it. The input's type may not. */
function omitUndeclaredNulls(value: unknown, schema: FieldSchema | undefined): unknown {
  if (!schema) return value
  if (value === null) return schema.isNullable ? null : undefined
  if (Array.isArray(value))
    return value.map((item, index) => omitUndeclaredNulls(item, getChildSchema(schema, String(index))))
  if (!isPlainObject(value) || !hasOnlyKinds(schema, 'object')) return value

  return Object.fromEntries(
    Object.entries(value).map(([key, field]) => [key, omitUndeclaredNulls(field, getChildSchema(schema, key))]),
  )
}
