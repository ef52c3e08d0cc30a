import type { Endpoint } from '../app/endpoint.ts'
import { runHook } from '../call/hooks.ts'
import type { CallHandler } from '../call/pipeline.ts'

/**
 * Creates the step that runs the plugins' `around` hooks, which can put a call in an async context. Like any other
 * hook, a broken `around` hook never fails the call.
 */
export function runAroundHooks({ settings: { plugins, logger } }: Endpoint, next: CallHandler): CallHandler {
  return plugins.list().reduceRight((inner: CallHandler, { name, hooks }) => {
    const around = hooks?.around
    if (!around) return inner

    return (call) => {
      let ended: { result: unknown } | { error: unknown } | undefined
      const report = (err: unknown): void =>
        logger.error({ err, requestId: call.requestId }, `The around hook of ${name} failed for ${call.name}.`)

      function run(): void {
        try {
          ended ??= { result: inner(call) }
        } catch (error) {
          ended = { error }
        }
      }

      try {
        Promise.resolve(around(call, run)).catch(report)
        if (!ended) throw new TypeError('It must call run() at once.')
      } catch (error) {
        report(error)
        run()
      }

      const outcome = ended as NonNullable<typeof ended>
      if ('error' in outcome) throw outcome.error
      return outcome.result
    }
  }, next)
}

/** Creates the step that runs the `before` hooks of the app and its plugins. */
export function runBeforeHooks({ settings }: Endpoint, next: CallHandler): CallHandler {
  if (!settings.hooks.some(({ before }) => before)) return next

  return (call) => {
    runHook('before', call)
    return next(call)
  }
}
