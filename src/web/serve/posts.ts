import type { Fields } from '../../contract/codec/fields.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import type { Exchange } from '../../server/core/call/exchange.ts'
import { fail } from '../../server/core/call/failure.ts'
import { invoke } from '../../server/core/call/invoke.ts'
import type { Outcome } from '../../server/core/call/outcome.ts'
import type { Input } from '../../server/core/input/input.ts'
import { decodeBody, getMediaType } from '../../server/transports/body/body.ts'
import { readUrlEncoded } from '../../server/transports/body/url-encoded.ts'
import { checkAccepted } from '../../server/transports/rest/rest.ts'
import { reservedFields } from '../browser/protocol.ts'
import { type FieldSchema, getChildSchema, getRootSchema } from '../forms/field-schema.ts'
import { fitsFields } from '../forms/form-fit.ts'
import { addShownFields, omitReservedFields, readForm } from '../forms/read-form.ts'
import { applyRowChange } from '../forms/row-changes.ts'
import { readSnapshot } from '../forms/snapshots.ts'
import { getLastText, getSourceForm, type ResultAnchor, readFormMarker } from '../forms/source-form.ts'
import type { Binding } from '../pages/binding.ts'
import { isHtmxRequest } from '../pages/page-rendering.ts'
import { getCacheVariant } from './cache-variants.ts'
import type { PageRouteContext } from './route-context.ts'
import { acceptToken, createOutdatedFailure } from './tokens.ts'

/** A POST from a page. `fields`, `call` and `binding` are filled in as the request is read. */
export interface ActionPost {
  endpoint: Endpoint
  exchange: Exchange
  fields: Fields
  /** A placeholder until the guards pass. After that it is the real call, which knows the user and their language. */
  call: Call
  binding?: Binding
}

const multipartType = 'multipart/form-data'
const formType = 'application/x-www-form-urlencoded'

/** The failure code that stops a call when the visitor only pressed a button to add or remove a row. */
export const rowsChangedCode = 'ROWS_CHANGED'

/** Reads the body of a POST, and calls its function. */
export async function runPost(context: PageRouteContext, post: ActionPost): Promise<Outcome> {
  const { endpoint, exchange, fields } = post
  const { request } = exchange
  const { limits } = endpoint.settings
  const mediaType = getMediaType(request)

  // A URL-encoded body is read before the guards run, so that the form can show its values again after any failure. A
  // multipart body may contain files, so it is read only after the guards pass.
  const body = mediaType === multipartType ? '' : decodeBody(await request.readBody(limits), request, limits)
  if (body !== '' && mediaType !== formType) {
    const message = `${endpoint.name} is called here with a form, not with ${mediaType || 'an unknown type'}.`
    throw fail('INVALID_REQUEST', { status: 415, message })
  }
  checkAccepted(endpoint, mediaType)
  readUrlEncoded(body, fields, endpoint, request.header('content-type'))
  addShownFields(fields, endpoint)

  const receive: Input['receive'] = async (onEnd, call) => {
    post.call = call
    if (mediaType === multipartType) {
      await (await import('../../server/transports/body/multipart.ts')).readMultipart(endpoint, request, fields, onEnd)
      addShownFields(fields, endpoint)
    }
    post.binding = await readBinding(context, post)
    return { ...buildInput(post, post.binding), variant: getCacheVariant(context.site, call) }
  }
  const csrfProof = new URLSearchParams(request.target.split('?')[1]).get(reservedFields.proof) ?? undefined
  return invoke(endpoint, exchange, { receive, csrfProof })
}

/**
 * Lists where a result can be shown without JavaScript, in order of preference: the call's own target, and then the
 * position at which the form itself was swapped in.
 */
export function listAnchors({ endpoint, exchange, fields, binding }: ActionPost): ResultAnchor[] {
  const marker = readFormMarker(fields)
  const snapshot = readSnapshot(marker, endpoint, exchange)
  const targetAnchor = {
    form: marker?.id ?? '',
    id: binding?.swapTarget?.id,
    isInside: binding?.swapTarget?.swap === 'innerMorph',
  }

  if (!snapshot) return [targetAnchor]
  return targetAnchor.id === undefined || targetAnchor.id === snapshot.anchor.id
    ? [snapshot.anchor]
    : [targetAnchor, snapshot.anchor]
}

/** Returns the binding in the request's token. Throws if the token, or the form that came with it, cannot be used. */
async function readBinding(
  context: PageRouteContext,
  { endpoint, exchange, fields, call }: ActionPost,
): Promise<Binding> {
  const binding = await acceptToken(context, getLastText(fields, reservedFields.bound) || undefined, call)
  if (!binding.hasOtherParameters || !binding.acceptsFields) return binding

  const root = getRootSchema(endpoint, binding.values.length)
  const entered = omitReservedFields(fields)
  if (isFromControl(exchange)) dropUndeclared(entered, root)
  if (!fitsFields(entered, root)) throw createOutdatedFailure(call)
  return binding
}

function buildInput(post: ActionPost, { values: bound, acceptsFields }: Binding): Input {
  const { endpoint, exchange, fields, call } = post
  const source = getSourceForm(exchange)
  source.id = readFormMarker(fields)?.id
  source.anchor = isHtmxRequest(exchange) ? undefined : listAnchors(post).at(-1)

  if (!acceptsFields) return { bound }
  if (applyRowChange(fields)) throw fail(rowsChangedCode)

  // A POST without a form body does not mean that every checkbox was unchecked.
  const isForm = [formType, multipartType].includes(getMediaType(exchange.request))
  const inputFields = isForm ? readForm(fields, getRootSchema(endpoint, bound.length), call) : fields
  if (isFromControl(exchange)) dropUndeclared(inputFields, getRootSchema(endpoint, bound.length))
  return { bound, text: { fields: inputFields, isForm, named: new Map(), segments: [] } }
}

/**
 * Whether an element other than a form made the request. The browser script then sends the whole surrounding form, so
 * fields that the function does not declare are not the caller's mistake.
 */
function isFromControl({ request }: Exchange): boolean {
  return /^(?!form(#|$))./.test(request.header('hx-source') ?? '')
}

function dropUndeclared({ children }: Fields, root: FieldSchema): void {
  for (const name of children?.keys() ?? []) if (!getChildSchema(root, name)) children?.delete(name)
}
