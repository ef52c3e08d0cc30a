import { isObject, isPlainObject, own, put } from '../../../contract/codec/checks.ts'
import { isDecodedInstance } from '../../../contract/codec/instances.ts'
import type { Issue, PathKey } from '../../../contract/codec/invalid.ts'
import type { Endpoint } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import { orThrow } from '../call/failure.ts'
import type { CallHandler } from '../call/pipeline.ts'
import { type Decoded, inputOf, invalidInput, withInput } from '../input/input.ts'
import type { StandardIssue, Validator } from '../options/function-options.ts'

const maxComparedFields = 32

/** Runs the user's own checks, outermost first, on input that already fits its types. */
export function runValidators({ guards, settings }: Endpoint, next: CallHandler): CallHandler {
  if (guards.validators.length === 0) return next

  return async (call) => {
    for (const validator of guards.validators) {
      const issues = await callValidator(validator, call)
      if (call.hasTimedOut) throw call.signal.reason

      if (issues.length > 0) {
        const reported = issues
          .slice(0, settings.limits.issues)
          .map((issue) => prefixIssuePath(issue, call.decoded as Decoded))
        throw invalidInput(reported, true)
      }
    }
    return next(call)
  }
}

async function callValidator(validator: Validator, call: Call): Promise<Issue[]> {
  const decoded = call.decoded as Decoded
  const input = inputOf(decoded)

  // Some schemas are functions too.
  if ('~standard' in validator) {
    const { value, issues } = await validator['~standard'].validate(input)
    if (issues) return issues.length > 0 ? issues.map(toIssue) : [{ path: [], message: 'is not valid' }]

    call.decoded = withInput(decoded, mergeOutput(input, value))
    return []
  }

  const result = orThrow(await validator(input, call))
  if (result === undefined || result === null || result === true) return []
  if (result === false || typeof result === 'string') return [{ path: [], message: result || 'is not valid' }]
  if (Array.isArray(result) && result.every(isIssue)) return result.map(toIssue)
  throw new TypeError('validate must return nothing, a boolean, a message, a list of issues or a failure.')
}

function isIssue(value: unknown): boolean {
  return isObject(value) && typeof value.message === 'string'
}

function toIssue({ path = [], message }: StandardIssue): Issue {
  const keys = path.map((step) => (typeof step === 'object' ? step.key : step))
  return { path: keys.map((key): PathKey => (typeof key === 'number' ? key : String(key))), message }
}

/** Paths start where the decoder's do: at the parameter's name, unless it is a lone object. */
function prefixIssuePath(issue: Issue, { overload }: Decoded): Issue {
  const [only, ...others] = overload.signature.parameters
  return only && others.length === 0 && !overload.takesOneObject
    ? { ...issue, path: [only.name, ...issue.path] }
    : issue
}

/** What a schema trims or fills in counts. The fields that it strips, because it does not name them, are kept. */
function mergeOutput(input: unknown, output: unknown): unknown {
  if (input === output) return output
  if (Array.isArray(input) && Array.isArray(output) && input.length === output.length && !isReordered(input, output)) {
    return output.map((item, index) => mergeOutput(input[index], item))
  }
  if (!hasDataFields(input) || !isPlainObject(output)) return output

  // An instance of a class stays one. It was made for this call alone.
  const merged = isPlainObject(input) ? { ...input } : input
  for (const [key, value] of Object.entries(output)) put(merged, key, mergeOutput(own(input, key), value))
  return merged
}

/**
 * A schema that sorts hands back the items in other places, and the fields of two items must not be mixed.
 * It has usually copied them, so a move shows only in the values of a field.
 */
function isReordered(input: unknown[], output: unknown[]): boolean {
  if (isShuffle(input, output)) return true
  if (!input.every(hasDataFields) || !output.every(isPlainObject)) return false

  const pluck = (items: Record<string, unknown>[], key: string): unknown[] => items.map((item) => own(item, key))
  // The caller chooses the keys of a record, so their number must not multiply the work.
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
