import type { Parameter } from '../../../contract/contract.ts'
import { listProperties, listWireMembers } from '../../../contract/inspect.ts'
import type { Endpoint } from '../app/endpoint.ts'

/** Lists what a caller can send by name: the parameters, or the fields of a lone object. */
export function listInputs({ overloads, types }: Pick<Endpoint, 'overloads' | 'types'>): Parameter[] {
  return overloads.flatMap(({ signature: { parameters }, takesOneObject }) => {
    const members = takesOneObject ? parameters.flatMap(({ shape }) => listWireMembers(shape, types)) : undefined
    return members?.flatMap((member) => listProperties(member, types)) ?? parameters
  })
}

export function listInputNames(endpoint: Pick<Endpoint, 'overloads' | 'types'>): string[] {
  return listInputs(endpoint).map(({ name }) => name)
}
