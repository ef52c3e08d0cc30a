// Runs the `authorize` options of a function and of its groups. These are the only guards that need the input.

import { AsyncResource } from 'node:async_hooks'
import { isObject } from '../../../contract/codec/checks.ts'
import type { Endpoint } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import { fail, isFailure, throwIfFailure } from '../call/failure.ts'
import { encodeFailure } from '../call/outcome.ts'
import type { CallHandler } from '../call/pipeline.ts'
import { type Decoded, getNamedInput } from '../input/input.ts'
import type { Authorize } from '../options/function-options.ts'
import { canRedirect, isEffect } from './render.ts'
import { applySchemas, applyValidator, isSchema, runValidators } from './validation.ts'

const warned = new WeakSet<Authorize>()

/**
 * Creates the step that runs `authorize` and the validators. A schema can change the input, so the schemas run before
 * `authorize`, which must see what the function will receive. Their issues wait until `authorize` has passed, and so do
 * the validators that are functions. A refused caller therefore learns nothing from a validator.
 */
export function authorizeAndValidate(endpoint: Endpoint, next: CallHandler): CallHandler {
  const { authorizers, validators } = endpoint.guards
  if (authorizers.length === 0) return runValidators(endpoint, next)

  return async (call) => {
    const sent = isInheritedByMarkup(endpoint) ? writeSentInput(call.decoded as Decoded) : undefined
    const rejection = await applySchemas(call)
    const input = getNamedInput(call.decoded as Decoded)

    await runAuthorizers(input, call)
    call.authorizedInput = sent
    // A stream is checked again from a timer, which lacks what middleware has put in an AsyncLocalStorage.
    if (endpoint.returnsStream) call.reauthorizeInput = AsyncResource.bind((fresh) => runAuthorizers(input, fresh))

    for (const [index, validator] of validators.entries()) {
      if (index === rejection?.index) throw rejection.error
      if (!isSchema(validator)) await applyValidator(validator, call)
    }
    return next(call)
  }
}

/** Throws unless every `authorize` of the call's endpoint returns `true`. The outermost runs first. */
export async function runAuthorizers(input: object, call: Call): Promise<void> {
  call.hasReadUrl = false

  try {
    for (const authorize of call.endpoint.guards.authorizers) {
      const answer = throwIfFailure(await authorize(input, call))
      if (call.hasTimedOut) throw call.signal.reason
      if (answer === true) continue

      if (answer !== false) warnOfAnswer(authorize, answer, call)
      throw createRefusal()
    }
  } catch (error) {
    // The function may declare a failure with the same code and other data, so its encoder must not be used.
    if (isFailure(error)) call.mappedError = { error, outcome: encodeFailure(error) }
    throw isEffect(error) && !canRedirect(call.endpoint) ? createRefusal() : error
  }
  call.isAuthenticatedByUrl ||= call.hasReadUrl
}

/**
 * Runs `authorize` for a form that is not finished. Returns false as soon as `authorize` asks for a field that is not
 * known yet, so that it never judges a missing value. Throws if it refuses.
 */
export async function authorizeKnownFields(
  partial: Decoded,
  isKnown: (name: string) => boolean,
  call: Call,
): Promise<boolean> {
  let isUndecided = false

  function requireKnown(key: string | symbol | undefined): void {
    if (typeof key === 'symbol' || (key !== undefined && isKnown(key))) return
    isUndecided = true
    throw new TypeError(`authorize asked for ${key ?? 'every field'}, but the form is not finished.`)
  }

  const input = new Proxy(getNamedInput(partial), {
    get: (target, key) => requireKnown(key) ?? Reflect.get(target, key),
    has: (target, key) => requireKnown(key) ?? Reflect.has(target, key),
    getOwnPropertyDescriptor: (target, key) => requireKnown(key) ?? Reflect.getOwnPropertyDescriptor(target, key),
    ownKeys: () => requireKnown(undefined) ?? [],
  })

  await runAuthorizers(input, call).catch((error) => {
    if (!isUndecided) throw error
  })
  return !isUndecided
}

/**
 * Whether the calls in an endpoint's markup must pass its `authorize` again. A mutation may change what its own
 * `authorize` checks, as when it deletes the record, and a token cannot hold a file.
 */
function isInheritedByMarkup({ render, kind, returnsStream, takesFile }: Endpoint): boolean {
  return render !== undefined && (kind === 'query' || returnsStream) && !takesFile
}

/** Writes the arguments as they were sent, by name. The text is made early, because the function may change them. */
function writeSentInput({ overload, sent }: Decoded): string {
  return JSON.stringify(Object.fromEntries(overload.signature.parameters.map(({ name }, index) => [name, sent[index]])))
}

function createRefusal(): unknown {
  return fail('FORBIDDEN', { message: 'You may not do this.' })
}

function warnOfAnswer(authorize: Authorize, answer: unknown, { name, endpoint }: Call): void {
  if (warned.has(authorize)) return
  warned.add(authorize)

  const kind = isObject(answer) ? 'an object' : `a value of the type ${typeof answer}`
  endpoint.settings.logger.warn(
    { name },
    `The authorize function of ${name} returned ${answer == null ? answer : kind}, so the call was refused. Return true, false or a failure.`,
  )
}
