import { Dynamic } from '../html/node.ts'

/** Has the page load some of the kit's scripts. It leaves no trace where it stands. */
export function scripts(...names: string[]): Dynamic {
  return new Dynamic((writer): undefined => {
    for (const name of names) writer.need(name)
  })
}
