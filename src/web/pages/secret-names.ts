import { walkShapes } from '../../contract/inspect.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'

/** Whether a name, such as `newPassword` or `client_secret`, suggests a password or another secret. */
export function isSecretName(name: string): boolean {
  const words = name.replace(/([a-z\d])([A-Z])/g, '$1 $2').replace(/[\s_-]+/g, ' ')
  return /\b(pass ?(word|phrase|code)|secret)s?\d*\b/i.test(words)
}

/** Whether a function's input may hold a secret, and so must not be written into a page. */
export function takesSecret({ overloads, types }: Endpoint): boolean {
  const parameters = overloads.flatMap(({ signature }) => signature.parameters)
  const shapes = parameters.flatMap(({ shape }) => [...walkShapes(shape, types)])
  const properties = shapes.flatMap((shape) => (shape.kind === 'object' ? shape.properties : []))
  return [...parameters, ...properties].some(({ name }) => isSecretName(name))
}
