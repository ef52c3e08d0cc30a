import type { Alpine, DirectiveCallback } from 'alpinejs'
import type { BridgeClient, BridgeParams } from './bridge-client.ts'

/**
 * Adds the `x-bridge` directive. `x-bridge.click="greet:{ name }"` calls `greet` on each click, and then dispatches
 * `bridge:success` or `bridge:error`.
 */
export function addBridgeDirective(alpine: Alpine, call: BridgeClient['call']): void {
  const handler: DirectiveCallback = (element, { modifiers, expression }, { evaluate, cleanup }) => {
    const [, name, params] = /^\s*([^:\s]+)\s*(?::([\s\S]+))?$/.exec(expression) ?? []
    if (!name)
      return console.error(`x-bridge="${expression}" names no function. Write it as "greet:{ name }".`, element)

    const [event = element.matches('form') ? 'submit' : 'click'] = modifiers
    let latest: Promise<unknown> | undefined

    async function run(cause?: Event): Promise<void> {
      if (event === 'submit' || (event === 'click' && element.matches('a, form button'))) cause?.preventDefault()
      if (latest && (event === 'click' || event === 'submit')) return

      const pending = call(name as string, params ? evaluate<BridgeParams>(expandShorthand(params)) : undefined)
      latest = pending
      showLoading(element, true)
      const [kind, detail] = await pending.then(
        (result) => ['success', result],
        (error) => ['error', error],
      )
      // While the visitor types, the response to an older call may arrive after the response to a newer call.
      if (pending !== latest) return

      latest = undefined
      showLoading(element, false)
      element.dispatchEvent(new CustomEvent(`bridge:${kind}`, { detail, bubbles: true }))
    }

    if (event === 'load') return void alpine.nextTick(run)
    element.addEventListener(event, run)
    cleanup(() => element.removeEventListener(event, run))
  }

  // During a morph, Alpine evaluates each directive on the new markup. That evaluation must not make a call.
  alpine.directive('bridge', alpine.skipDuringClone(handler as (...values: unknown[]) => void))
}

function showLoading(element: Element, isLoading: boolean): void {
  element.ariaBusy = isLoading ? 'true' : null
  element.toggleAttribute('data-loading', isLoading)
}

/** Turns `{ name }` into `{ name: name }`, because Alpine's CSP build does not parse shorthand properties. */
function expandShorthand(expression: string): string {
  const tokens = expression.match(/(['"`])(?:\\.|(?!\1).)*\1|[\w$]+|\s+|./gs) ?? []
  const words = tokens.map((text, index) => ({ text, index })).filter(({ text }) => text.trim())
  const open: string[] = []

  for (const [position, { text, index }] of words.entries()) {
    const between = `${words[position - 1]?.text}${words[position + 1]?.text}`
    if (/^[{[(]$/.test(text)) open.push(text)
    else if (/^[}\])]$/.test(text)) open.pop()
    else if (open.at(-1) === '{' && /^[{,][,}]$/.test(between)) tokens[index] = `${text}: ${text}`
  }
  return tokens.join('')
}
