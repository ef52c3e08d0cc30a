import { type Child, Dynamic } from '../html/node.ts'
import type { RenderScope, Writer } from '../html/writer.ts'

/** The context that a UI component provides to its descendants. */
export interface UiContext {
  /** The id of the nearest dialog or popover. */
  overlay?: string
  /** The `name` that an accordion's `<details>` elements share, so that only one is open at a time. */
  accordion?: string | undefined
  /** Renders a child after the enclosing menu instead of inside it. */
  renderAfterMenu?: ((child: Child) => void) | undefined
}

const contextKey = /* @__PURE__ */ Symbol('kit')

export function getUiContext({ scope }: Writer): UiContext {
  return scope[contextKey] ?? {}
}

/**
 * Provides context to a child. `Writer.writeWithin` is not used, because it would hide the child from an enclosing
 * `Form`, which must find the child's controls to refill them.
 */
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
