import { type Directive, Markup } from '../html/node.ts'
import { type ArgumentsOf, type Callable, encodeArguments } from './arguments.ts'
import { resolveCallee } from './callee.ts'
import { requirePageRendering } from './page-rendering.ts'
import { writeToken } from './visitor-values.ts'

/**
 * Replaces the children of an element with each piece of markup that a stream yields. The element shows its own
 * children until the first piece arrives. The stream must be under `actions`. Its arguments are signed as in `call()`.
 *
 * Each piece is morphed in, and never takes the focus. A row with an `id` stays as it is while the visitor is editing a
 * field in it that the new markup lacks. At most four pieces are on their way at once, and then the stream waits.
 *
 * | Event | What happens |
 * |---|---|
 * | The element leaves the page | The stream stops, and its `finally` block runs. |
 * | The tab is hidden | All streams stop, and start again when the tab is shown. |
 * | The connection is lost | The browser retries after 0.1 to 10 seconds. It notices silence within 40 seconds. |
 * | The stream ends | The last markup stays. |
 * | `UNAVAILABLE`, `RATE_LIMITED`, `TIMEOUT` | The stream is retried. |
 * | The user signs out | The streams stop, and the visitor goes to `signInPage`. |
 * | The user signs in again, or an action sets a cookie | The streams start again with the new cookies. |
 * | A lost role, or any other failure | The stream stops with an error toast. The last markup stays. |
 *
 * To start again, the function is called again. A stream that yields only a topic's events gets the events that it
 * missed, or the page is refreshed if they are no longer kept. A stream of `tracked` values gets `ctx.lastEventId`.
 *
 * @example
 * ```tsx
 * import { live } from 'kingpost/html'
 *
 * declare function watchScore(matchId: number): AsyncIterable<string>
 *
 * export const score = <p {...live(watchScore, 7)}>0:0</p>
 * ```
 */
export function live<Fn extends Callable>(stream: Fn, ...values: ArgumentsOf<Fn>): { '~live': Directive } {
  return {
    '~live': {
      '~apply'({ tag, props }, writer) {
        const rendering = requirePageRendering(writer, 'live()')
        const endpoint = resolveCallee(stream, rendering.site, 'live()')
        const binding = { values: encodeArguments(endpoint, values, 'live()'), acceptsFields: false, effects: [] }

        writer.requireScript('actions')
        writer.requireScript('live')
        return new Markup(tag, {
          ...props,
          'data-live': JSON.stringify([endpoint.name, writeToken(binding, endpoint, rendering)]),
        })
      },
    },
  }
}
