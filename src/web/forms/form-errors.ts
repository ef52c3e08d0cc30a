import type { Issue } from '../../contract/codec/invalid.ts'
import { takesOneObject } from '../../contract/inspect.ts'
import type { Overload } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import { translate } from '../../server/core/call/i18n.ts'
import type { FailureOutcome } from '../../server/core/call/outcome.ts'
import type { LabelledIssue } from '../browser/form-issues.ts'
import { toFieldName } from './field-schema.ts'
import { humanizePath } from './labels.ts'

export interface FormErrors {
  status: number
  /** The heading of the form's error summary. */
  message: string
  /** The complete error message, for a call that has no form to show the issues in. */
  detail: string
  issues: LabelledIssue[]
}

/** Converts a failure to form errors: the issues use field names, and the messages are in the visitor's language. */
export function toFormErrors(failure: FailureOutcome, call: Call, boundCount: number): FormErrors {
  const { overloads, types } = call.endpoint
  const { signature } = overloads[0] as Overload
  const unbound = signature.parameters.slice(boundCount)
  // If the only unbound parameter is an object, its field names do not start with the parameter's name.
  const prefix =
    boundCount > 0 && takesOneObject({ ...signature, parameters: unbound }, types) ? unbound[0]?.name : undefined

  const issues = ((JSON.parse(failure.details).issues ?? []) as Issue[]).map(({ path, message }) =>
    labelIssue({ path: prefix !== undefined && path[0] === prefix ? path.slice(1) : path, message }, call),
  )
  const detail = translate(failure.message, call)
  if (issues.length === 0) return { status: failure.status, message: detail, detail, issues }
  return { status: 422, message: translate('Please correct the following.', call), detail, issues }
}

function labelIssue({ path, message }: Issue, call: Call): LabelledIssue {
  // A message that starts in lower case, such as "is required", needs a label before it.
  const label = humanizePath(path) || (/^\p{Ll}/u.test(message) ? 'The form' : '')
  return { name: toFieldName(path), message: translate(message, call), label: label && translate(label, call) }
}
