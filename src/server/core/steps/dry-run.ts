// A dry run checks a call and does not run its function. A form makes dry runs while the visitor fills it in. A dry run
// always ends in a failure, so that middleware which commits after a success has nothing to commit.

import type { Issue } from '../../../contract/codec/invalid.ts'
import type { Endpoint } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import { fail, isFailure } from '../call/failure.ts'
import type { CallHandler } from '../call/pipeline.ts'
import { createInvalidInputFailure } from '../input/input.ts'
import { decodePartialInput } from '../input/partial-input.ts'
import { findSchemaIssues } from './validation.ts'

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
  if (!first || !('~standard' in first) || (!settings.pages && !settings.actions)) return next

  async function addSchemaIssues(call: Call): Promise<unknown> {
    try {
      return await next(call)
    } catch (error) {
      const typeIssues = isFailure(error) && !call.decoded ? error.details.issues : undefined
      if (!typeIssues) throw error

      // A schema's own code may rely on a value that is still missing. Its error would say nothing about the input.
      const found = await findSchemaIssues(decodePartialInput(call.endpoint, call.input), call).catch(() => [])
      const added = found.filter((issue) => !typeIssues.some((other) => overlaps(issue, other)))
      throw createInvalidInputFailure([...typeIssues, ...added])
    }
  }
  return (call) => (call.dryRun === 'input' ? addSchemaIssues(call) : next(call))
}

/** Whether a dry run ended as it does while a form is unfinished or valid, with no refusal from the app's own code. */
export function isRoutineDryRun({ dryRun, decoded }: Call, code: string): boolean {
  return dryRun !== undefined && (code === dryRunCode || (code === 'INVALID_INPUT' && !decoded))
}

function overlaps(one: Issue, other: Issue): boolean {
  return one.path.every((key, index) => index >= other.path.length || key === other.path[index])
}
