// The checker types the parameter `changes = {}` as an object with no fields, although the function must read some.
// Dropping the fields would lose the caller's data, and passing them unchecked would not be safe. So they are rejected.
import {
  type Declaration,
  isIdentifier,
  isObjectLiteralExpression,
  isParameterDeclaration,
  type ParameterDeclaration,
} from 'typescript/ast'
import { all, type NodeHandle } from 'typescript/sync'
import { isUserFile } from '../source-locations.ts'
import type { TypeNode, TypeView } from '../type-graph.ts'

export function findUntypedObject(location: NodeHandle<Declaration> | undefined): ParameterDeclaration | undefined {
  const node = location && isUserFile(location.path) ? location.resolve() : undefined
  if (!node || !isParameterDeclaration(node) || node.type || !isIdentifier(node.name)) return undefined

  const { initializer } = node
  return initializer && isObjectLiteralExpression(initializer) && initializer.properties.length === 0 ? node : undefined
}

export const noFieldsView: TypeView = {
  name: 'untyped',
  *read({ checker, link }) {
    const [key, value] = yield* all(checker.getStringType.gen(), checker.getNeverType.gen())
    return { kind: 'object', properties: [], indexes: [{ key: link(key), value: link(value) }] }
  },
}

export function describeUntypedObject(location: ParameterDeclaration): TypeNode['losses'][number] {
  const name = location.name.getText()
  return {
    location,
    message: `${name} has no type, so every field that a caller sends in it is refused. Write its type, as in ${name}: Partial<Post> = {}.`,
  }
}
