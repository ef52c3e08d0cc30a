import type { Endpoint, RenderResult } from '../app/endpoint.ts'
import { throwIfFailure } from '../call/failure.ts'
import type { CallHandler } from '../call/pipeline.ts'

/**
 * Creates the step that renders the result of a page or an action. Rendering happens during the call, so components run
 * inside the call's middleware and timeout, and can use its dependencies.
 */
export function renderResult({ render }: Endpoint, next: CallHandler): CallHandler {
  return render ? wrapWithRender(render, next) : next
}

/** Creates the step that renders a response from middleware, `authorize` or a validator, such as a redirect. */
export function renderEarlyResult({ render, guards }: Endpoint, next: CallHandler): CallHandler {
  const count = guards.middleware.length + guards.authorizers.length + guards.validators.length
  return render && count > 0 ? wrapWithRender(render, next) : next
}

/** Creates the step that renders a redirect from `authenticate`: the endpoint's own, or that of an action's page. */
export function renderAuthRedirect({ render }: Endpoint, next: CallHandler): CallHandler {
  if (!render) return next

  return async (call) => {
    try {
      return await next(call)
    } catch (error) {
      if (isEffect(error)) return render(error, call)
      throw error
    }
  }
}

/**
 * Returns whether a thrown value is an effect, as from `throw redirect(...)`, which works at any depth. This avoids
 * `instanceof`, because importing the `Effect` class would load UI code into every app.
 */
export function isEffect(thrown: unknown): boolean {
  return '~write' in Object(thrown)
}

/** Returns whether the endpoint can respond with a redirect. For any other endpoint, a guard's redirect is a refusal. */
export function canRedirect({ render, returnsStream }: Endpoint): boolean {
  return render !== undefined && !returnsStream
}

function wrapWithRender(render: RenderResult, next: CallHandler): CallHandler {
  return async (call) => {
    try {
      return await render(throwIfFailure(await next(call)), call)
    } catch (error) {
      if (isEffect(error)) return render(error, call)
      throw error
    }
  }
}
