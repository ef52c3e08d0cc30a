import { getOwn, isObject, isPlainObject, setOwn } from '../../../contract/codec/checks.ts'
import { isDecodedInstance } from '../../../contract/codec/instances.ts'
import type { Issue } from '../../../contract/codec/invalid.ts'
import type { Endpoint } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import { throwIfFailure } from '../call/failure.ts'
import type { CallHandler } from '../call/pipeline.ts'
import { createInvalidInputFailure, type Decoded, getInputValue, replaceInputValue } from '../input/input.ts'
import { toIssue } from '../input/schema-issues.ts'
import type { StandardSchema, Validator } from '../options/function-options.ts'

const maxComparedFields = 32

/** Creates the step that runs the user's validators, outermost first, on input that has passed the type check. */
export function runValidators({ guards }: Endpoint, next: CallHandler): CallHandler {
  if (guards.validators.length === 0) return next

  return async (call) => {
    for (const validator of guards.validators) await applyValidator(validator, call)
    return next(call)
  }
}

/** Throws if the validator rejects the call's input. A schema's output replaces the input. */
export async function applyValidator(validator: Validator, call: Call): Promise<void> {
  const issues = await callValidator(validator, call)
  if (call.hasTimedOut) throw call.signal.reason
  if (issues.length === 0) return

  const reported = issues
    .slice(0, call.endpoint.settings.limits.issues)
    .map((issue) => prefixIssuePath(issue, call.decoded as Decoded))
  throw createInvalidInputFailure(reported, true)
}

/** Applies only the schemas among the validators. Returns the first error, with the position of its validator. */
export async function applySchemas(call: Call): Promise<{ index: number; error: unknown } | undefined> {
  for (const [index, validator] of call.endpoint.guards.validators.entries()) {
    try {
      if (isSchema(validator)) await applyValidator(validator, call)
    } catch (error) {
      return { index, error }
    }
  }
  return undefined
}

export function isSchema(validator: Validator): validator is StandardSchema {
  return '~standard' in validator
}

/**
 * Returns the issues that the outermost schemas find in partial input. A schema accepts any value, but a function relies
 * on its types. A function may also guard the schemas after it, so the search stops at the first function.
 */
export async function findSchemaIssues(partial: Decoded, { endpoint }: Call): Promise<Issue[]> {
  let input = getInputValue(partial)

  for (const validator of endpoint.guards.validators) {
    if (!isSchema(validator)) break

    const { value, issues } = await validator['~standard'].validate(input)
    if (issues) return issues.map((issue) => prefixIssuePath(toIssue(issue, input), partial))
    input = mergeOutput(input, value)
  }
  return []
}

async function callValidator(validator: Validator, call: Call): Promise<Issue[]> {
  const decoded = call.decoded as Decoded
  const input = getInputValue(decoded)

  // Schemas are detected first, because some schemas are also functions.
  if (isSchema(validator)) {
    const { value, issues } = await validator['~standard'].validate(input)
    if (issues)
      return issues.length > 0 ? issues.map((issue) => toIssue(issue, input)) : [{ path: [], message: 'is not valid' }]

    call.decoded = replaceInputValue(decoded, mergeOutput(input, value))
    return []
  }

  const result = throwIfFailure(await validator(input, call))
  if (result === undefined || result === null || result === true) return []
  if (result === false || typeof result === 'string') return [{ path: [], message: result || 'is not valid' }]
  if (Array.isArray(result) && result.every(isIssue)) return result.map((issue) => toIssue(issue, input))
  throw new TypeError('validate must return nothing, a boolean, a message, a list of issues or a failure.')
}

function isIssue(value: unknown): boolean {
  return isObject(value) && typeof value.message === 'string'
}

/**
 * Makes an issue's path match the decoder's paths, which start with the parameter's name unless the only parameter is
 * an object.
 */
function prefixIssuePath(issue: Issue, { overload }: Decoded): Issue {
  const [only, ...others] = overload.signature.parameters
  return only && others.length === 0 && !overload.takesOneObject
    ? { ...issue, path: [only.name, ...issue.path] }
    : issue
}

/**
 * Merges a schema's output over the input. Values that the schema transforms or fills in are used. Fields that it
 * strips, because it does not know them, are kept.
 */
function mergeOutput(input: unknown, output: unknown): unknown {
  if (input === output) return output
  if (Array.isArray(input) && Array.isArray(output) && input.length === output.length && !isReordered(input, output)) {
    return output.map((item, index) => mergeOutput(input[index], item))
  }
  if (!hasDataFields(input) || !isPlainObject(output)) return output

  // A class instance is changed in place, so that it keeps its class. That is safe because only this call has it.
  const merged = isPlainObject(input) ? { ...input } : input
  for (const [key, value] of Object.entries(output)) setOwn(merged, key, mergeOutput(getOwn(input, key), value))
  return merged
}

/**
 * Returns whether a schema has reordered a list. Merging by index would then mix the fields of different items. The
 * schema has usually copied the items, so a move is visible only in the values of their fields.
 */
function isReordered(input: unknown[], output: unknown[]): boolean {
  if (isShuffle(input, output)) return true
  if (!input.every(hasDataFields) || !output.every(isPlainObject)) return false

  const pluck = (items: Record<string, unknown>[], key: string): unknown[] => items.map((item) => getOwn(item, key))
  // The caller chooses the keys of a record, so the number of compared keys is limited to bound the work.
  const keys = Object.keys(output[0] ?? {}).slice(0, maxComparedFields)
  return keys.some((key) => isReordered(pluck(input, key), pluck(output, key)))
}

function isShuffle(before: unknown[], after: unknown[]): boolean {
  if (after.every((value, index) => Object.is(value, before[index]))) return false

  const originals = new Set(before)
  return originals.size === new Set(after).size && after.every((value) => originals.has(value))
}

function hasDataFields(value: unknown): value is Record<string, unknown> {
  return isPlainObject(value) || isDecodedInstance(value)
}
