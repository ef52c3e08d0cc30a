// What the options `body` and `accepts` mean for one function, and the checks that the start applies to them.
import { takesText } from '../../../contract/codec/text-shapes.ts'
import type { Parameter } from '../../../contract/contract.ts'
import { createUnion, listWireMembers, mayBeAbsent } from '../../../contract/inspect.ts'
import {
  formType,
  getRawFormat,
  isJsonType,
  multipartType,
  type RawFormat,
  takesFormFields,
} from '../../../contract/media-types.ts'
import { listPatternNames } from '../../../contract/path-patterns.ts'
import type { Shape } from '../../../contract/shape.ts'
import { StartError } from '../../../contract/start-error.ts'
import type { Endpoint, Overload } from '../../core/app/endpoint.ts'
import { listInputs } from '../../core/input/input-names.ts'

/** The parameter, or the field of a lone object, that takes the whole body of a REST request. */
export interface BodyParameter {
  name: string
  shape: Shape
  /** The parameter is a lone object, so the path and the query string add to its fields. */
  isLoneObject: boolean
  /** The function has no `body` option, but accepts `text/plain` and has only this parameter to take the text. */
  isImplied: boolean
  /** How to read each accepted type that is neither JSON nor a form. */
  rawFormats: Map<string, RawFormat>
  /** If a form's fields are the parameter's fields: a copy of the endpoint that takes only this parameter. */
  formEndpoint: Endpoint | undefined
}

const parameters = new WeakMap<Endpoint, BodyParameter | undefined>()

export function getBodyParameter(endpoint: Endpoint): BodyParameter | undefined {
  const { body, accepts } = endpoint.options
  if (body === undefined && accepts === undefined) return undefined

  if (!parameters.has(endpoint)) parameters.set(endpoint, findBodyParameter(endpoint))
  return parameters.get(endpoint)
}

function findBodyParameter(endpoint: Endpoint): BodyParameter | undefined {
  const { options, overloads, types } = endpoint
  const name = options.body ?? findImpliedName(endpoint)
  const loneObjects = overloads.flatMap(({ signature, takesOneObject }) => (takesOneObject ? signature.parameters : []))
  const isLoneObject = options.body !== undefined && loneObjects.some((each) => each.name === name)
  const slots = (isLoneObject ? loneObjects : listInputs(endpoint)).filter((each) => each.name === name)
  if (name === undefined || slots.length === 0) return undefined

  const shape = createUnion(slots.map((each) => each.shape))
  const rawFormats = new Map<string, RawFormat>()
  for (const type of options.body === undefined ? ['text/plain'] : (options.accepts ?? [])) {
    const format = getRawFormat(type, shape, types)
    if (format) rawFormats.set(type.toLowerCase(), format)
  }

  const first = overloads[0] as Overload
  const overload = { ...first, signature: { ...first.signature, parameters: [{ name, shape }] }, takesOneObject: true }
  const formEndpoint = takesFormFields(shape, types) ? { ...endpoint, overloads: [overload] } : undefined
  return { name, shape, isLoneObject, isImplied: options.body === undefined, rawFormats, formEndpoint }
}

function findImpliedName(endpoint: Endpoint): string | undefined {
  const { options, overloads, types } = endpoint
  if (!options.accepts?.some((type) => type.toLowerCase() === 'text/plain')) return undefined
  if (overloads.some(({ takesOneObject }) => takesOneObject)) return undefined

  const open = listOpenInputs(endpoint)
  const required = open.filter((each) => !mayBeAbsent(each, types))
  const [only, other] = required.length > 0 ? required : open
  return only && !other && takesText(listWireMembers(only.shape, types)) ? only.name : undefined
}

/** Lists the inputs that the path does not fill. */
function listOpenInputs(endpoint: Endpoint): Parameter[] {
  const inPath = listPatternNames(endpoint.route)
  return listInputs(endpoint).filter(({ name }) => !inPath.includes(name))
}

/** Throws if `body` or `accepts` can never work. `hasBody` says whether the route has a method other than GET. */
export function checkBodyOptions(endpoint: Endpoint, hasBody: boolean): void {
  const { name, options, settings } = endpoint
  if (options.body !== undefined) checkBodyName(endpoint, options.body, hasBody)
  if (!options.accepts || !hasBody) return

  const parameter = getBodyParameter(endpoint)
  if (parameter?.isImplied) {
    settings.logger.warn(
      { function: name },
      `${name} accepts text/plain, but reads a text that is a JSON object or array as its arguments. Set body: '${parameter.name}', so that the body is always the text.`,
    )
  }
  if (parameter || listOpenInputs(endpoint).length > 0) checkAcceptedTypes(endpoint, options.accepts, parameter)
}

function checkBodyName(endpoint: Endpoint, body: string, hasBody: boolean): void {
  const { name, route, types } = endpoint
  const parameter = getBodyParameter(endpoint)
  const refuse = (problem: string): StartError => new StartError(`${name} has body: '${body}', but ${problem}.`)

  if (!parameter)
    throw refuse(`it takes ${[...new Set(listInputs(endpoint).map((each) => each.name))].join(', ') || 'nothing'}`)
  if (!parameter.isLoneObject && listPatternNames(route).includes(body))
    throw refuse('its path fills that parameter. Remove one of the two')
  if (!hasBody) throw refuse('it answers only GET, which has no body. Give it another method')

  const others = parameter.isLoneObject ? [] : listOpenInputs(endpoint).filter((each) => each.name !== body)
  const file = others.find((each) => isRequiredFile(each, endpoint))
  if (file && takesFormFields(parameter.shape, types))
    throw refuse(
      `${file.name} is a file, which only the body can carry. Move the file into ${body}, or remove the option`,
    )
}

function isRequiredFile(slot: Parameter, { types }: Endpoint): boolean {
  return !slot.optional && listWireMembers(slot.shape, types).every(({ kind }) => kind === 'file')
}

function checkAcceptedTypes(endpoint: Endpoint, accepts: string[], parameter: BodyParameter | undefined): void {
  const { name, options, ownOptions, settings } = endpoint
  const file = ownOptions.accepts && listOpenInputs(endpoint).find((each) => isRequiredFile(each, endpoint))

  function canWork(type: string): boolean {
    if (type === multipartType) return true
    if (parameter?.rawFormats.has(type)) return !file || file.name === parameter.name
    // A browser's `sendBeacon` labels JSON as plain text.
    return !file && (isJsonType(type) || type === formType || type === 'text/plain')
  }

  const useless = accepts.filter((type) => !canWork(type.toLowerCase()))
  if (useless.length === 0) return

  const problem = `${name} accepts ${useless.join(' and ')}, but cannot read its input from such a body.`
  const fix = file
    ? `A file needs ${multipartType}, or a type such as image/png with body: '${file.name}'.`
    : 'Set body to a parameter that is a string for text, or a Uint8Array or a File for other data.'
  if (options.body !== undefined || useless.length === accepts.length) throw new StartError(`${problem}\n  Fix: ${fix}`)
  settings.logger.warn({ function: name }, `${problem} ${fix}`)
}
