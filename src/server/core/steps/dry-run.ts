// A dry run checks a call and does not run its function. A form makes dry runs while the visitor fills it in. A dry run
// always ends in a failure, so that middleware which commits after a success has nothing to commit.

import type { Issue } from '../../../contract/codec/invalid.ts'
import type { Endpoint } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import { fail, isFailure } from '../call/failure.ts'
import type { CallHandler } from '../call/pipeline.ts'
import { createInvalidInputFailure } from '../input/input.ts'
import { decodePartialInput } from '../input/partial-input.ts'
import { authorizeKnownFields } from './authorization.ts'
import { maxDryRunIssues } from './decoding.ts'
import { findSchemaIssues, isSchema } from './validation.ts'

/** How far a dry run goes: through the guards that need no input, or also through the types and the validators. */
export type DryRun = 'guards' | 'input'

/** The failure code of a dry run that nothing has refused. */
export const dryRunCode = 'DRY_RUN'

export function createDryRunFailure(): unknown {
  return fail(dryRunCode, { message: 'This call was only a check, so the function did not run.' })
}

/** Creates the step that ends a dry run. Only the forms of pages make dry runs. */
export function stopDryRun({ settings }: Endpoint, next: CallHandler): CallHandler {
  if (!settings.pages && !settings.actions) return next

  return (call) => {
    call.isValidated = true
    if (call.dryRun) throw createDryRunFailure()
    return next(call)
  }
}

/**
 * Creates the step that lets schemas check an unfinished form. Without it, a schema's rule for the first field would
 * stay silent until the last field had the right type.
 */
export function checkUnfinishedInput({ guards, settings }: Endpoint, next: CallHandler): CallHandler {
  const [first] = guards.validators
  if (!first || !isSchema(first) || (!settings.pages && !settings.actions)) return next

  async function addSchemaIssues(call: Call): Promise<unknown> {
    try {
      return await next(call)
    } catch (error) {
      const typeIssues = isFailure(error) && !call.decoded ? error.details.issues : undefined
      if (!typeIssues) throw error

      // A schema's own code may rely on a value that is still missing. Its error would say nothing about the input.
      const found = await findAuthorizedIssues(call, typeIssues).catch(() => [])
      const added = found.filter((issue) => !typeIssues.some((other) => overlaps(issue, other)))
      throw createInvalidInputFailure([...typeIssues, ...added])
    }
  }
  return (call) => (call.dryRun === 'input' ? addSchemaIssues(call) : next(call))
}

/** A schema's issues are only for a caller whom `authorize` lets in, judging by the fields that are already valid. */
async function findAuthorizedIssues(call: Call, typeIssues: Issue[]): Promise<Issue[]> {
  const partial = decodePartialInput(call.endpoint, call.input)
  // A list that was cut short does not name every invalid field.
  const isKnown = (name: string): boolean =>
    typeIssues.length < maxDryRunIssues && typeIssues.every(({ path }) => path.length > 0 && path[0] !== name)
  return (await authorizeKnownFields(partial, isKnown, call)) ? findSchemaIssues(partial, call) : []
}

/** Whether a dry run ended as it does while a form is unfinished or valid, with no refusal from the app's own code. */
export function isRoutineDryRun({ dryRun, decoded }: Call, code: string): boolean {
  return dryRun !== undefined && (code === dryRunCode || (code === 'INVALID_INPUT' && !decoded))
}

function overlaps(one: Issue, other: Issue): boolean {
  return one.path.every((key, index) => index >= other.path.length || key === other.path[index])
}
