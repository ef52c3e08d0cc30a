// Reads a REST request whose whole body is one argument. The body goes into the fields of the query string under the
// parameter's name, so the usual decoder then handles all the arguments together.
import { isObject } from '../../../contract/codec/checks.ts'
import { getDeclaredType } from '../../../contract/codec/declared-type.ts'
import { createFields, type Fields, type FieldValue, JsonValue } from '../../../contract/codec/fields.ts'
import { Invalid } from '../../../contract/codec/invalid.ts'
import { multipartType } from '../../../contract/media-types.ts'
import type { Endpoint } from '../../core/app/endpoint.ts'
import type { IncomingRequest } from '../../core/call/exchange.ts'
import type { Input } from '../../core/input/input.ts'
import { isWrapper } from '../../core/input/misplaced-fields.ts'
import { decodeBody, getMediaType, parseJson, requireBody } from '../body/body.ts'
import { decodeText, parseCharset } from '../body/charsets.ts'
import { readUrlEncoded } from '../body/url-encoded.ts'
import { checkAccepted, detectBodyFormat } from './body-formats.ts'
import type { BodyParameter } from './body-options.ts'
import type { RestMatch } from './router.ts'

/** A request that is being read. `fields` starts with the fields of the query string. */
interface BodyRequest {
  parameter: BodyParameter
  match: RestMatch
  fields: Fields
  request: IncomingRequest
}

/**
 * Returns the input of a request. If the body holds the arguments in the usual way, returns undefined, or the body's
 * bytes if they have been read already.
 */
export async function readBodyParameter(
  parameter: BodyParameter,
  match: RestMatch,
  fields: Fields,
  request: IncomingRequest,
): Promise<Input | Uint8Array | undefined> {
  const { endpoint } = match
  const { limits } = endpoint.settings
  const reading = { parameter, match, fields, request }
  const mediaType = getMediaType(request)
  const rawFormat = parameter.rawFormats.get(mediaType)

  if (parameter.isImplied && !rawFormat) return undefined
  if (parameter.isLoneObject && mediaType === multipartType) return undefined
  if (mediaType === multipartType || rawFormat === 'file') {
    checkAccepted(endpoint, mediaType)
    return { receive: (onEnd) => (rawFormat ? receiveFile : receiveMultipart)(reading, onEnd) }
  }

  const bytes = requireBody(await request.readBody(limits), request, limits)
  if (rawFormat === 'bytes') return createInput(reading, new JsonValue(Buffer.from(bytes).toString('base64')))
  if (rawFormat === 'text') {
    const text = decodeText(bytes, parseCharset(request.header('content-type')), 'The body')
    return parameter.isImplied && holdsArguments(text) ? bytes : createInput(reading, text)
  }

  const text = decodeBody(bytes, request, limits)
  if (text.trim() !== '') checkAccepted(endpoint, mediaType)
  const format = detectBodyFormat(endpoint, text, mediaType, request)
  if (format === 'json') return createJsonInput(reading, parseJson(text, limits))
  if (parameter.isLoneObject) return bytes
  if (format === undefined) return createEmptyInput(reading)

  const target = prepareForm(reading)
  readUrlEncoded(text.trimEnd(), target.fields, target.endpoint, request.header('content-type'))
  return createFormInput(reading)
}

/** Programs rely on JSON that is labelled as plain text, and on arguments in the query string of an empty request. */
function holdsArguments(text: string): boolean {
  try {
    return text.trim() === '' || (/^\s*[[{]/.test(text) && Boolean(JSON.parse(text)))
  } catch {
    return false
  }
}

function createInput(
  { parameter: { name }, match: { named, segments }, fields }: BodyRequest,
  value: FieldValue,
): Input {
  fields.children = new Map(fields.children).set(name, createFields([value]))
  return { text: { fields, isForm: false, named, segments, bodyName: name } }
}

function createEmptyInput(reading: BodyRequest): Input {
  const isInUrl = reading.fields.children?.has(reading.parameter.name)
  return createInput(
    reading,
    isInUrl ? new Invalid('must be sent as the body, not in the URL', 'misplaced') : new JsonValue(undefined),
  )
}

function createJsonInput(reading: BodyRequest, json: unknown): Input {
  const { parameter, match, fields } = reading
  const { name, shape } = parameter
  const { endpoint, named, segments } = match
  if (parameter.isLoneObject) return { json: [json], text: { fields, isForm: false, named, segments } }

  // If every field is optional, `{ "changes": { ... } }` would pass as a change of nothing.
  const type = getDeclaredType([shape], endpoint.types)
  const keys = isObject(json) ? Object.keys(json) : []
  const wrapper = keys.some((key) => type.findField(key))
    ? undefined
    : keys.find((key) => isWrapper({ json: json as Input['json'] }, key, { name, type }))
  if (wrapper === undefined) return createInput(reading, new JsonValue(json))
  return createInput(
    reading,
    new Invalid(`is the whole body. Send its fields with no ${wrapper.slice(0, 100)} around them`, 'misplaced'),
  )
}

/** Returns where a form's fields go. They are the fields of an object, and any other type stands under its name. */
function prepareForm({ parameter, match, fields }: BodyRequest): { fields: Fields; endpoint: Endpoint } {
  fields.children?.delete(parameter.name)
  if (!parameter.formEndpoint) return { fields, endpoint: match.endpoint }

  const inner: Fields = { values: [], children: new Map() }
  fields.children = new Map(fields.children).set(parameter.name, inner)
  return { fields: inner, endpoint: parameter.formEndpoint }
}

function createFormInput({ parameter, match: { named, segments }, fields }: BodyRequest): Input {
  // With `formNames`, a list under a misspelt name is refused, and is not read as empty.
  return { text: { fields, isForm: true, formNames: [], named, segments, bodyName: parameter.name } }
}

async function receiveMultipart(reading: BodyRequest, onEnd: (cleanUp: () => unknown) => void): Promise<Input> {
  const { readMultipart } = await import('../body/multipart.ts')
  const target = prepareForm(reading)
  const json = await readMultipart(target.endpoint, reading.request, target.fields, onEnd)
  if (json === undefined) return createFormInput(reading)

  const hasOtherParts = target.fields !== reading.fields && target.fields.children?.size
  if (!hasOtherParts) return createJsonInput(reading, json)
  return { ...createFormInput(reading), json: { [reading.parameter.name]: json } }
}

/** Stores the body on disk like a file of a multipart upload, within the same limit. */
async function receiveFile(reading: BodyRequest, onEnd: (cleanUp: () => unknown) => void): Promise<Input> {
  const { match, request, parameter } = reading
  const { readBodyAsFile } = await import('../body/multipart.ts')
  return createInput(reading, await readBodyAsFile(match.endpoint, request, parameter.name, onEnd))
}
