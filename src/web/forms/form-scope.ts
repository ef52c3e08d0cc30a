// Lets the UI kit's controls find the form around them, and their own field in that form.

import { type Child, Dynamic } from '../html/node.ts'
import type { RenderScope, Writer } from '../html/writer.ts'
import { type FieldSchema, findSchema } from './field-schema.ts'
import type { FormState } from './form-state.ts'

const formKey = /* @__PURE__ */ Symbol('form')

/** `Writer.writeWithin` is not used, because it would hide the fields from the code that refills them. */
export function provideForm(state: FormState, fields: Child): Child {
  let outer: RenderScope

  const enter = new Dynamic((writer): undefined => {
    outer = writer.scope
    writer.scope = { ...outer, [formKey]: state }
  })
  const leave = new Dynamic((writer): undefined => {
    writer.scope = outer
  })
  return [enter, fields, leave]
}

/** Returns undefined outside a `Form`, and for a name that the form's function does not take. */
export function findFormField({ scope }: Writer, name: unknown): { state: FormState; schema: FieldSchema } | undefined {
  const state = scope[formKey] as FormState | undefined
  const schema = state && typeof name === 'string' ? findSchema(state.root, name) : undefined
  return state && schema && { state, schema }
}

export function isInsideForm({ scope }: Writer): boolean {
  return scope[formKey] !== undefined
}

/** A browser drops a `<form>` that is inside another form, and ends the outer form early. */
export function checkNotNested({ endpoint }: FormState, { scope }: Writer): void {
  const outer = scope[formKey] as FormState | undefined
  if (!outer) return

  throw new TypeError(
    `The form for ${endpoint.name} is inside the form for ${outer.endpoint.name}, and forms cannot be nested. Move one out. For a table's selection, give the outer form an id, and pass it to the table as form="...".`,
  )
}
