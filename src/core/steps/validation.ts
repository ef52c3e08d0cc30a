import { own, put } from '../../codec/checks.ts'
import type { Issue, PathKey } from '../../codec/invalid.ts'
import type { Call } from '../call.ts'
import type { Endpoint } from '../endpoint.ts'
import { orThrow } from '../failure.ts'
import type { StandardIssue, Validator } from '../function-options.ts'
import { type Decoded, inputOf, invalidInput, withInput } from '../input.ts'
import type { Run } from '../pipeline.ts'

/** Runs the user's own checks, outermost first, on input that already fits its types. */
export function validation({ guards, settings }: Endpoint, next: Run): Run {
  if (guards.validators.length === 0) return next

  return async (call) => {
    for (const validator of guards.validators) {
      const issues = await check(validator, call)
      if (issues.length > 0)
        throw invalidInput(
          issues.slice(0, settings.limits.issues).map((issue) => placed(issue, call.decoded as Decoded)),
          true,
        )
    }
    return next(call)
  }
}

async function check(validator: Validator, call: Call): Promise<Issue[]> {
  const decoded = call.decoded as Decoded
  const input = inputOf(decoded)

  // Some schemas are functions too.
  if ('~standard' in validator) {
    const { value, issues } = await validator['~standard'].validate(input)
    if (issues) return issues.length > 0 ? issues.map(toIssue) : [{ path: [], message: 'is not valid' }]

    call.decoded = withInput(decoded, laidOver(input, value))
    return []
  }

  const verdict = orThrow(await validator(input, call))
  if (verdict === undefined || verdict === null || verdict === true) return []
  if (verdict === false || typeof verdict === 'string') return [{ path: [], message: verdict || 'is not valid' }]
  if (Array.isArray(verdict)) return verdict.map(toIssue)
  throw new TypeError('validate must return nothing, a boolean, a message, a list of issues or a failure.')
}

function toIssue({ path = [], message }: StandardIssue): Issue {
  const keys = path.map((step) => (typeof step === 'object' ? step.key : step))
  return { path: keys.map((key): PathKey => (typeof key === 'number' ? key : String(key))), message }
}

/** Paths start where the decoder's do: at the parameter's name, unless it is a lone object. */
function placed(issue: Issue, { overload }: Decoded): Issue {
  const [only, ...others] = overload.signature.parameters
  return only && others.length === 0 && !overload.takesOneObject
    ? { ...issue, path: [only.name, ...issue.path] }
    : issue
}

/** What a schema trims or fills in counts. The fields that it strips, because it does not name them, are kept. */
function laidOver(input: unknown, output: unknown): unknown {
  if (input === output) return output
  if (Array.isArray(input) && Array.isArray(output) && input.length === output.length && isSameOrder(input, output)) {
    return output.map((item, index) => laidOver(input[index], item))
  }
  if (!isPlain(input) || !isPlain(output)) return output

  const merged = { ...input }
  for (const [key, value] of Object.entries(output)) put(merged, key, laidOver(own(input, key), value))
  return merged
}

/** A schema that sorts hands back the same items in other places, and those must not be mixed. */
function isSameOrder(input: unknown[], output: unknown[]): boolean {
  const given = new Set(input)
  return output.every((item, index) => item === input[index] || !given.has(item))
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype
}
