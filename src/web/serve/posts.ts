import { createFields, type Fields } from '../../contract/codec/fields.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import { Call } from '../../server/core/call/call.ts'
import type { Exchange } from '../../server/core/call/exchange.ts'
import { fail } from '../../server/core/call/failure.ts'
import { invoke } from '../../server/core/call/invoke.ts'
import { createFailureOutcome, type FailureOutcome, type Outcome } from '../../server/core/call/outcome.ts'
import type { Input } from '../../server/core/input/input.ts'
import { createDryRunFailure, type DryRun } from '../../server/core/steps/dry-run.ts'
import { decodeBody, getMediaType } from '../../server/transports/body/body.ts'
import { readUrlEncoded } from '../../server/transports/body/url-encoded.ts'
import { checkAccepted } from '../../server/transports/rest/body-formats.ts'
import { reservedFields, type ValidationStage } from '../browser/protocol.ts'
import { type FieldSchema, getChildSchema, getRootSchema } from '../forms/field-schema.ts'
import { fitsFields } from '../forms/form-fit.ts'
import { addShownFields, omitReservedFields, readForm } from '../forms/read-form.ts'
import { applyRowChange } from '../forms/row-changes.ts'
import { readSnapshot } from '../forms/snapshots.ts'
import { getLastText, getSourceForm, type ResultAnchor, readFormMarker } from '../forms/source-form.ts'
import { addUnsentFiles } from '../forms/unsent-files.ts'
import type { Binding } from '../pages/binding.ts'
import { isHtmxRequest } from '../pages/page-rendering.ts'
import { createOutdatedFailure } from './authorize-issuers.ts'
import { getCacheVariant } from './cache-variants.ts'
import type { PageRouteContext } from './route-context.ts'
import { acceptToken } from './tokens.ts'

/** A POST from a page. `fields`, `call` and `binding` are filled in as the request is read. */
export interface ActionPost {
  endpoint: Endpoint
  exchange: Exchange
  fields: Fields
  /** A placeholder until the guards pass. After that it is the real call, which knows the user and their language. */
  call: Call
  binding?: Binding
  /** Set if the form is only being checked or redrawn. */
  dryRun?: DryRun
  /** Set if a dry run asked for the content of a file, which it does not have. */
  hasReadUnsentFile?: true
}

const multipartType = 'multipart/form-data'
const formType = 'application/x-www-form-urlencoded'

/** The failure code that stops a call when the visitor only pressed a button to change the rows or to redraw. */
export const rowsChangedCode = 'ROWS_CHANGED'

export const outdatedFailure: FailureOutcome = createFailureOutcome(
  'METHOD_NOT_FOUND',
  'This page is out of date. Reload it.',
)

/** Returns undefined unless `name` is a function that a page may call. */
export function createPost({ site }: PageRouteContext, exchange: Exchange, name: string): ActionPost | undefined {
  const endpoint = site.callable.get(name)
  if (!endpoint || endpoint.returnsStream || (!endpoint.render && endpoint.kind !== 'mutation')) return undefined
  return { endpoint, exchange, fields: createFields(), call: new Call(endpoint, exchange, {}) }
}

/** Reads the body of a POST, and calls its function. */
export async function runPost(context: PageRouteContext, post: ActionPost): Promise<Outcome> {
  await readPostBody(post)
  return invokePost(context, post)
}

export async function readPostBody(post: ActionPost): Promise<void> {
  const { endpoint, exchange, fields, dryRun } = post
  const { request } = exchange
  const { limits } = endpoint.settings
  const mediaType = getMediaType(request)

  if (dryRun && mediaType !== formType)
    throw fail('INVALID_REQUEST', {
      status: 415,
      message: `Live validation and redraws take no upload. Send ${formType}.`,
    })

  // A URL-encoded body is read before the guards run, so that the form can show its values again after any failure. A
  // multipart body may contain files, so it is read only after the guards pass.
  const body = mediaType === multipartType ? '' : decodeBody(await request.readBody(limits), request, limits)
  if (body !== '' && mediaType !== formType) {
    const message = `${endpoint.name} expects form data at this URL, not ${mediaType || 'an unknown type'}.`
    throw fail('INVALID_REQUEST', { status: 415, message })
  }
  if (!dryRun) checkAccepted(endpoint, mediaType)
  readUrlEncoded(body, fields, endpoint, request.header('content-type'))
  if (dryRun) addUnsentFiles(fields, endpoint, () => Object.assign(post, { hasReadUnsentFile: true }))
  addShownFields(fields, endpoint)
}

/** Calls the function of a POST. With `runInstead`, the call ends with that work once the guards have passed. */
export async function invokePost(
  context: PageRouteContext,
  post: ActionPost,
  runInstead?: (call: Call) => Promise<void>,
): Promise<Outcome> {
  const { endpoint, exchange, fields, dryRun } = post
  const { request } = exchange

  const receive: Input['receive'] = async (onEnd, call) => {
    post.call = call
    if (getMediaType(request) === multipartType) {
      await (await import('../../server/transports/body/multipart.ts')).readMultipart(endpoint, request, fields, onEnd)
      addShownFields(fields, endpoint)
    }
    post.binding = await readBinding(context, post)
    if (!runInstead) return { ...buildInput(post, post.binding), variant: getCacheVariant(context.site, call) }

    await runInstead(call)
    throw createDryRunFailure()
  }
  const csrfProof = new URLSearchParams(request.target.split('?')[1]).get(reservedFields.proof) ?? undefined
  return invoke(endpoint, exchange, { receive, csrfProof, dryRun })
}

/** Returns the stage at which a call failed. */
export function getStage({ call }: ActionPost): ValidationStage {
  if (call.isValidated) return 'function'
  return call.decoded ? 'validate' : 'types'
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
  source.fields = fields
  source.id = readFormMarker(fields)?.id
  source.anchor = isHtmxRequest(exchange) ? undefined : listAnchors(post).at(-1)

  if (!acceptsFields) return { bound }
  if (applyRowChange(fields) || fields.children?.has(reservedFields.redraw)) throw fail(rowsChangedCode)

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
