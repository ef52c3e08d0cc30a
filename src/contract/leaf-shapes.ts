// An unfinished form has input that is only partly valid. Such input is decoded one leaf at a time, so the codecs of an
// app with pages include a decoder for each distinct leaf. The code generator and the server both list the leaves with
// this file, so they agree on the order.

import type { Signature } from './contract.ts'
import { listChildShapes, listMembers, resolve } from './inspect.ts'
import type { NamedTypes, Shape } from './shape.ts'

const containerKinds: Shape['kind'][] = ['object', 'array', 'tuple', 'set']

/** Lists the shapes in a function's input that have no fields inside. Equal shapes are in one group. */
export function groupLeafShapes({ parameters }: Signature, types: NamedTypes): Shape[][] {
  const groups = new Map<string, Shape[]>()
  const seen = new Set<string>()
  const pending = parameters.map(({ shape }) => shape)

  for (const shape of pending) {
    if (isLeaf(shape, types)) {
      const key = JSON.stringify(shape)
      if (!groups.has(key)) groups.set(key, [])
      groups.get(key)?.push(shape)
    } else if (shape.kind !== 'ref') pending.push(...listChildShapes(shape))
    else if (!seen.has(shape.name)) {
      seen.add(shape.name)
      pending.push(resolve(shape, types))
    }
  }
  return [...groups.values()]
}

function isLeaf(shape: Shape, types: NamedTypes): boolean {
  return listMembers(shape, types).every((member) => !containerKinds.includes(resolve(member, types).kind))
}
