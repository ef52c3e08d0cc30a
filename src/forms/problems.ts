import type { FieldIssue } from '../browser/protocol.ts'
import type { Issue } from '../codec/invalid.ts'
import { takesOneObject } from '../contract/inspect.ts'
import type { Call } from '../core/call.ts'
import type { Overload } from '../core/endpoint.ts'
import type { Refusal } from '../core/outcome.ts'
import { translate } from '../pages/wording.ts'
import { nameOf } from './slots.ts'

export interface FormProblem {
  status: number
  /** Heads the summary of a form. */
  message: string
  /** Says it all, for where there is no form. */
  detail: string
  issues: FieldIssue[]
}

/** A failure in the terms of a form: by the names of its fields, and in the visitor's language. */
export function formProblemOf(refusal: Refusal, call: Call, boundCount: number): FormProblem {
  const { overloads, types } = call.endpoint
  const { signature } = overloads[0] as Overload
  const open = signature.parameters.slice(boundCount)
  // The fields of a lone object have no parameter's name before them.
  const start = boundCount > 0 && takesOneObject({ ...signature, parameters: open }, types) ? open[0]?.name : undefined

  const issues = ((JSON.parse(refusal.details).issues ?? []) as Issue[]).map(({ path, message }) => ({
    name: nameOf(start !== undefined && path[0] === start ? path.slice(1) : path),
    message: translate(message, call),
  }))
  const detail = translate(refusal.message, call)
  if (issues.length === 0) return { status: refusal.status, message: detail, detail, issues }
  return { status: 422, message: translate('Please correct the following.', call), detail, issues }
}
