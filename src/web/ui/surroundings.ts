import { type Child, Dynamic } from '../html/node.ts'
import type { Scope, Writer } from '../html/writer.ts'

/** What a component of the kit tells those inside it. */
export interface Surroundings {
  /** The id of the nearest dialog or popover. */
  overlay?: string
  /** The `name` that lets one item of an accordion be open at a time. */
  accordion?: string | undefined
  /** Writes something after the nearest menu, and not in it. */
  afterMenu?: ((child: Child) => void) | undefined
}

const key = /* @__PURE__ */ Symbol('kit')

export function surroundingsOf({ scope }: Writer): Surroundings {
  return scope[key] ?? {}
}

/** `writeWithin` would write the child itself, and so hide its controls from a `Form` around it, which refills them. */
export function surround(changes: Surroundings, child: Child): Child {
  let outer: Scope

  const enter = new Dynamic((writer): undefined => {
    outer = writer.scope
    writer.scope = { ...outer, [key]: { ...surroundingsOf(writer), ...changes } }
  })
  const leave = new Dynamic((writer): undefined => {
    writer.scope = outer
  })
  return [enter, child, leave]
}
