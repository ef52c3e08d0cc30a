import { Dynamic } from '../html/node.ts'

/** Returns a child that renders nothing, and makes the page load these browser scripts. */
export function requireScripts(...names: string[]): Dynamic {
  return new Dynamic((writer): undefined => {
    for (const name of names) writer.requireScript(name)
  })
}
