import { describeIssue } from '../../contract/codec/invalid.ts'
import { parseJsonSafely } from '../../contract/codec/safe-parse.ts'
import type { Endpoint, Overload } from '../../server/core/app/endpoint.ts'

/**
 * Any function. The result is `void` so that the checker does not have to infer the real result. A function can
 * therefore refer to itself in the markup that it returns.
 */
export type Callable = (...values: never[]) => void

/** The parameters that a caller passes to a function: all of them except its `Context`. */
export type ArgumentsOf<Fn> = Fn extends (...values: infer Values) => void
  ? Values extends [infer First, ...infer Rest]
    ? 'requestId' | 'signal' extends keyof First
      ? Rest
      : Values
    : Values
  : never

/** Any prefix of an argument list, from no arguments to all of them. */
export type Leading<Values extends unknown[]> = Values extends [infer First, ...infer Rest]
  ? [] | [First, ...Leading<Rest>]
  : Values

/** The arguments that remain after the leading arguments `Given`. */
export type After<Values extends unknown[], Given extends unknown[]> = Given extends [unknown, ...infer More]
  ? Values extends [unknown?, ...infer Rest]
    ? After<Rest, More>
    : []
  : Values

/**
 * Encodes the leading arguments of a call by their declared types, so that undeclared fields never leave the server.
 * The values of a rest parameter become one array. `apiName`, such as `call()`, is used in error messages.
 */
export function encodeArguments(endpoint: Endpoint, values: unknown[], apiName: string): unknown[] {
  const { signature, codec } = endpoint.overloads[0] as Overload
  const { parameters } = signature

  if (values.length > parameters.length && !parameters.at(-1)?.rest)
    throw new TypeError(
      `${apiName} passes ${values.length} arguments to ${endpoint.name}, which takes ${parameters.length}.`,
    )

  return parameters.slice(0, values.length).map(({ name, rest, optional }, index) => {
    const value = rest ? values.slice(index) : values[index]
    const json = value === undefined && optional ? undefined : codec.parameters?.[index]?.(value)
    if (typeof json === 'object') {
      const [issue] = json.issues(1, [name])
      throw new TypeError(
        `${apiName} passes an invalid argument to ${endpoint.name}: ${issue && describeIssue(issue)}.`,
      )
    }
    if (value === undefined) return undefined
    // An id is the usual argument, and comparing it with its JSON is quicker than parsing that.
    return typeof value === 'number' && value !== 0 && json === String(value) ? value : parseJsonSafely(json as string)
  })
}

/** Names a function, or a value that was passed in place of a function, for an error message. */
export function describeFunction(fn: unknown): string {
  return typeof fn === 'function' ? fn.name || 'an unnamed function' : String(fn)
}
