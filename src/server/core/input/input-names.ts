import { listProperties, listWireMembers } from '../../../contract/inspect.ts'
import type { Endpoint } from '../app/endpoint.ts'

/** Lists the names that a caller can send: the names of the parameters, or of the fields of a lone object. */
export function listInputNames({ overloads, types }: Pick<Endpoint, 'overloads' | 'types'>): string[] {
  return overloads.flatMap(({ signature: { parameters }, takesOneObject }) => {
    const members = takesOneObject ? parameters.flatMap(({ shape }) => listWireMembers(shape, types)) : undefined
    return (members?.flatMap((member) => listProperties(member, types)) ?? parameters).map(({ name }) => name)
  })
}
