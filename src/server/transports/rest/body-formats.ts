import { formType, isJsonType, jsonType, multipartType } from '../../../contract/media-types.ts'
import type { Endpoint } from '../../core/app/endpoint.ts'
import type { IncomingRequest } from '../../core/call/exchange.ts'
import { fail } from '../../core/call/failure.ts'

/** Returns how to read a body, or undefined if there is none. Throws a 415 failure for a type that is neither. */
export function detectBodyFormat(
  endpoint: Endpoint,
  body: string,
  mediaType: string,
  request: IncomingRequest,
): 'json' | 'form' | undefined {
  return body.trim() === ''
    ? detectEmptyForm(endpoint, mediaType, request)
    : detectFilledBody(endpoint, body, mediaType)
}

/**
 * An HTML form with only unchecked boxes is a POST with the form content type and an empty body. Some HTTP libraries
 * also set that type on a request with no data. The method and `Accept` tell the two apart: an HTML form is never
 * sent by PUT, and never asks for JSON in return.
 */
function detectEmptyForm({ options }: Endpoint, mediaType: string, request: IncomingRequest): 'form' | undefined {
  // A script such as htmx does send forms by other methods, and a browser then adds Origin.
  const isFormMethod = request.method === 'POST' || request.header('origin') !== undefined
  if (mediaType !== formType || !isFormMethod || request.header('accept')?.startsWith(jsonType)) return undefined
  return !options.accepts || options.accepts.some((type) => type.toLowerCase() === formType) ? 'form' : undefined
}

function detectFilledBody(endpoint: Endpoint, body: string, mediaType: string): 'json' | 'form' {
  if (isJsonType(mediaType) || mediaType === '' || mediaType === 'text/plain') return 'json'
  // `curl -d` labels every body as a form, even JSON. A real form escapes a leading bracket, and has an equals sign
  // unless it is only an empty list, which qs writes as `tags[]`.
  if (mediaType === formType) return /^\s*[[{]/.test(body) || !/=|(\[]|%5B%5D)\s*$/i.test(body) ? 'json' : 'form'
  throw createMediaTypeError(endpoint, [jsonType, formType, multipartType], mediaType)
}

/** Throws a 415 failure if the function's `accepts` option does not list the media type. */
export function checkAccepted(endpoint: Endpoint, mediaType: string): void {
  const { accepts } = endpoint.options
  if (accepts && !accepts.some((type) => type.toLowerCase() === mediaType))
    throw createMediaTypeError(endpoint, accepts, mediaType)
}

function createMediaTypeError({ name }: Endpoint, types: string[], mediaType: string): unknown {
  const message = `${name} takes ${types.join(' or ')}, not ${mediaType || 'a body with no Content-Type'}.`
  return fail('INVALID_REQUEST', { status: 415, message })
}
