import { type Directive, Markup } from '../html/node.ts'
import { type ArgumentsOf, type Callable, encodeArguments } from './arguments.ts'
import { signBinding } from './binding.ts'
import { resolveCallee } from './callee.ts'
import { requirePageRendering } from './page-rendering.ts'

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
        const { site, call } = requirePageRendering(writer, 'live()')
        const endpoint = resolveCallee(stream, site, 'live()')
        const binding = { values: encodeArguments(endpoint, values, 'live()'), acceptsFields: false, effects: [] }

        writer.requireScript('actions')
        return new Markup(tag, {
          ...props,
          'data-live': JSON.stringify([endpoint.name, signBinding(binding, endpoint, call)]),
        })
      },
    },
  }
}
