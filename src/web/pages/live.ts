import { type Directive, Markup } from '../html/node.ts'
import { type ArgumentsOf, type Callable, encodeArguments } from './arguments.ts'
import { resolveCallee } from './callee.ts'
import { requirePageRendering } from './page-rendering.ts'
import { writeToken } from './visitor-values.ts'

/**
 * Replaces the children of an element with each piece of markup that a stream yields. The element shows its own
 * children until the first piece arrives.
 *
 * @example <ul {...live(watchTodos, filter)}><Todos filter={filter} /></ul>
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
