import type { Endpoint, RenderResult } from '../app/endpoint.ts'
import { orThrow } from '../call/failure.ts'
import type { CallHandler } from '../call/pipeline.ts'

/**
 * Renders what a page or an action gave while its call still runs, so that components are inside its middleware
 * and its timeout, and can use its dependencies.
 */
export function renderResult({ present }: Endpoint, next: CallHandler): CallHandler {
  return present ? wrapWithRender(present, next) : next
}

/** Middleware and validators can answer in the function's place, as with a redirect. */
export function renderEarlyResult({ present, guards }: Endpoint, next: CallHandler): CallHandler {
  return present && guards.middleware.length + guards.validators.length > 0 ? wrapWithRender(present, next) : next
}

/** `authenticate` can throw a redirect. */
export function renderAuthRedirect({ present, guards }: Endpoint, next: CallHandler): CallHandler {
  if (!present || !guards.authenticate) return next

  return async (call) => {
    try {
      return await next(call)
    } catch (error) {
      if (isEffect(error)) return present(error, call)
      throw error
    }
  }
}

/** As from `throw redirect(...)`, which leaves any depth. Its class would load UI code into every app. */
export function isEffect(thrown: unknown): boolean {
  return '~write' in Object(thrown)
}

function wrapWithRender(present: RenderResult, next: CallHandler): CallHandler {
  return async (call) => {
    try {
      return await present(orThrow(await next(call)), call)
    } catch (error) {
      if (isEffect(error)) return present(error, call)
      throw error
    }
  }
}
