import { getOwn, isObject, setOwn } from '../../../contract/codec/checks.ts'
import { Invalid } from '../../../contract/codec/invalid.ts'
import type { Decoder } from '../../../contract/codec/runtime.ts'
import { getItemShapes } from '../../../contract/codec/text-shapes.ts'
import { findTag, resolve } from '../../../contract/inspect.ts'
import { groupLeafShapes } from '../../../contract/leaf-shapes.ts'
import type { Literal, NamedTypes, ObjectShape, Shape } from '../../../contract/shape.ts'
import type { Endpoint, Overload } from '../app/endpoint.ts'
import { type Decoded, type Input, mapBoundArguments } from './input.ts'

interface PartialDecoder {
  types: NamedTypes
  leaves: Map<Shape, Decoder>
}

const decoders = new WeakMap<Overload, PartialDecoder>()

/**
 * Decodes as much of a form's input as is valid. A value that is missing or breaks its type is left out, and the
 * objects and lists around it are kept.
 */
export function decodePartialInput(endpoint: Endpoint, input: Input): Decoded {
  const overload = endpoint.overloads[0] as Overload
  const decoder = decoders.get(overload) ?? createPartialDecoder(overload, endpoint.types)
  decoders.set(overload, decoder)

  const sent = mapBoundArguments(endpoint, overload, input, [])
  const values = overload.signature.parameters.flatMap(({ shape, rest }, index) => {
    const value = decodePartially(sent[index], [shape], decoder)
    return rest ? ((value ?? []) as unknown[]) : [value]
  })
  return { overload, values, sent }
}

function createPartialDecoder({ signature, codec }: Overload, types: NamedTypes): PartialDecoder {
  const entries = groupLeafShapes(signature, types).flatMap((shapes, index) =>
    shapes.map((shape): [Shape, Decoder] => [shape, codec.leaves?.[index] as Decoder]),
  )
  return { types, leaves: new Map(entries) }
}

function decodePartially(value: unknown, shapes: Shape[], decoder: PartialDecoder): unknown {
  if (value === undefined) return undefined
  const alternatives = [...new Set(shapes.flatMap((shape) => listAlternatives(shape, decoder)))]

  for (const decode of alternatives.flatMap((shape) => decoder.leaves.get(shape) ?? [])) {
    const decoded = decode(value)
    if (!(decoded instanceof Invalid)) return decoded
  }

  const containers = alternatives.filter((shape) => !decoder.leaves.has(shape))
  const objects = containers.filter((shape) => shape.kind === 'object')
  const lists = containers.filter((shape) => shape.kind !== 'object')
  if (Array.isArray(value)) return lists.length > 0 ? decodeList(value, lists, decoder) : undefined
  return isObject(value) && objects.length > 0 ? decodeObject(value, objects, decoder) : undefined
}

/** Resolves references and splits unions, until only leaves and containers remain. */
function listAlternatives(shape: Shape, decoder: PartialDecoder): Shape[] {
  if (decoder.leaves.has(shape)) return [shape]

  const resolved = resolve(shape, decoder.types)
  return resolved.kind === 'union' ? resolved.members.flatMap((each) => listAlternatives(each, decoder)) : [resolved]
}

/** An invalid item keeps its position, so that an index means the same row as in the form. */
function decodeList(items: unknown[], lists: Shape[], decoder: PartialDecoder): unknown {
  const decoded = items.map((item, index) => {
    const shapes = lists.flatMap((list) => getItemShapes(list, index, items.length))
    return decodePartially(item, shapes, decoder)
  })
  return lists[0]?.kind === 'set' ? new Set(decoded.filter((item) => item !== undefined)) : decoded
}

function decodeObject(value: Record<string, unknown>, objects: ObjectShape[], decoder: PartialDecoder): unknown {
  const tag = objects.length > 1 ? findTag(objects, decoder.types) : undefined
  const candidates = (tag?.cases.get(getOwn(value, tag.name) as Literal) ?? objects) as ObjectShape[]
  const result = {}

  for (const [key, field] of Object.entries(value)) {
    const shapes = candidates.flatMap(
      ({ properties, indexes = [] }) =>
        properties.find(({ name }) => name === key)?.shape ?? indexes.map((each) => each.value),
    )
    const decoded = decodePartially(field, shapes, decoder)
    if (decoded !== undefined) setOwn(result, key, decoded)
  }
  return result
}
