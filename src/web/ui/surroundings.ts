import { type Child, Dynamic } from '../html/node.ts'
import type { RenderScope, Writer } from '../html/writer.ts'

/** What a component of the kit tells those inside it. */
export interface UiContext {
  /** The id of the nearest dialog or popover. */
  overlay?: string
  /** The `name` that lets one item of an accordion be open at a time. */
  accordion?: string | undefined
  /** Writes something after the nearest menu, and not in it. */
  renderAfterMenu?: ((child: Child) => void) | undefined
}

const contextKey = /* @__PURE__ */ Symbol('kit')

export function getUiContext({ scope }: Writer): UiContext {
  return scope[contextKey] ?? {}
}

/** `writeWithin` would write the child itself, and so hide its controls from a `Form` around it, which refills them. */
export function provideUiContext(changes: UiContext, child: Child): Child {
  let outer: RenderScope

  const enter = new Dynamic((writer): undefined => {
    outer = writer.scope
    writer.scope = { ...outer, [contextKey]: { ...getUiContext(writer), ...changes } }
  })
  const leave = new Dynamic((writer): undefined => {
    writer.scope = outer
  })
  return [enter, child, leave]
}
