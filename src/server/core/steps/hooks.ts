import { AsyncResource } from 'node:async_hooks'
import type { Endpoint } from '../app/endpoint.ts'
import { runHook } from '../call/hooks.ts'
import type { CallHandler } from '../call/pipeline.ts'
import { isThenable } from '../call/thenable.ts'

/**
 * Creates the step that runs the `around` hooks of the app and its plugins, which can put a call in an async context.
 * Like any other hook, a broken `around` hook never fails the call.
 */
export function runAroundHooks({ settings }: Endpoint, next: CallHandler): CallHandler {
  const owners = [{ name: 'the app', around: settings.around }]
  for (const { name, hooks } of settings.plugins.list()) owners.push({ name, around: hooks?.around })
  if (!owners.some(({ around }) => around)) return next

  const captureScope: CallHandler = (call) => {
    call.aroundScope = new AsyncResource('kingpost.call')
    return next(call)
  }

  return owners.reduceRight((inner: CallHandler, { name, around }) => {
    if (!around) return inner

    return (call) => {
      let ended: { result: unknown } | { error: unknown } | undefined
      const report = (error: unknown): void =>
        call.exchange.environment.errors.report(error, {
          source: 'hook',
          message: `The around hook of ${name} failed for ${call.name}.`,
          call,
        })

      function run(): void {
        try {
          ended ??= { result: inner(call) }
        } catch (error) {
          ended = { error }
        }
      }

      try {
        const returned = around(call, run)
        if (isThenable(returned)) call.trackInBackground(Promise.resolve(returned).catch(report))
        if (!ended) throw new TypeError('An around hook must call run() synchronously.')
      } catch (error) {
        report(error)
        run()
      }

      const outcome = ended as NonNullable<typeof ended>
      if ('error' in outcome) throw outcome.error
      return outcome.result
    }
  }, captureScope)
}

/** Creates the step that runs the `before` hooks of the app and its plugins. */
export function runBeforeHooks({ settings }: Endpoint, next: CallHandler): CallHandler {
  if (!settings.hooks.some(({ before }) => before)) return next

  return (call) => {
    runHook('before', call)
    return next(call)
  }
}
