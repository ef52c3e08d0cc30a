import type { Fields } from '../../contract/codec/fields.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import type { Exchange } from '../../server/core/call/exchange.ts'
import { fail } from '../../server/core/call/failure.ts'
import { invoke } from '../../server/core/call/invoke.ts'
import type { Outcome } from '../../server/core/call/outcome.ts'
import type { Input } from '../../server/core/input/input.ts'
import { decodeBody, mediaTypeOf } from '../../server/transports/body.ts'
import { checkAccepted } from '../../server/transports/rest.ts'
import { readUrlEncoded } from '../../server/transports/url-encoded.ts'
import { ownFields } from '../browser/protocol.ts'
import { markShown, readForm } from '../forms/reading.ts'
import { changeRows } from '../forms/row-changes.ts'
import { type Anchor, lastTextOf, readFormMark, senderOf } from '../forms/senders.ts'
import { readSketch } from '../forms/sketches.ts'
import { childOf, rootOf, type Slot } from '../forms/slots.ts'
import { type Binding, readBinding } from '../pages/binding.ts'
import { isFromScript } from '../pages/page-rendering.ts'

/** One POST from a page, as far as it has been read. */
export interface Post {
  endpoint: Endpoint
  exchange: Exchange
  fields: Fields
  /** Once the guards have passed it is the call itself, which knows the user, and so their language. */
  call: Call
  binding?: Binding
}

const multipartType = 'multipart/form-data'
const formType = 'application/x-www-form-urlencoded'

/** Ends a call that was only a press of a form's add or remove button. */
export const rowsChanged = 'ROWS_CHANGED'

/** Reads a POST and makes its call. */
export async function runPost(post: Post): Promise<Outcome> {
  const { endpoint, exchange, fields } = post
  const { request } = exchange
  const { limits } = endpoint.settings
  const mediaType = mediaTypeOf(request)

  // What was typed is read first, so that it can be shown again whatever refuses the call. Files wait for the guards.
  const body = mediaType === multipartType ? '' : decodeBody(await request.readBody(limits), request, limits)
  if (body !== '' && mediaType !== formType) {
    const message = `${endpoint.name} is called here with a form, not with ${mediaType || 'an unknown type'}.`
    throw fail('INVALID_REQUEST', { status: 415, message })
  }
  checkAccepted(endpoint, mediaType)
  readUrlEncoded(body, fields, endpoint, request.header('content-type'))
  markShown(fields, endpoint)

  const receive: Input['receive'] = async (onEnd, call) => {
    post.call = call
    if (mediaType === multipartType) {
      await (await import('../../server/transports/multipart.ts')).readMultipart(endpoint, request, fields, onEnd)
      markShown(fields, endpoint)
    }
    return inputOf(post)
  }
  const csrfProof = new URLSearchParams(request.target.split('?')[1]).get(ownFields.proof) ?? undefined
  return invoke(endpoint, exchange, { receive, csrfProof })
}

/** Where a result can go with no script, best first: its own target, and then the place that the form itself came to. */
export function anchorsOf({ endpoint, exchange, fields, binding }: Post): Anchor[] {
  const mark = readFormMark(fields)
  const sketch = readSketch(mark, endpoint, exchange)
  const own = { form: mark?.id ?? '', id: binding?.place?.id, isInside: binding?.place?.swap === 'innerMorph' }

  if (!sketch) return [own]
  return own.id === undefined || own.id === sketch.anchor.id ? [sketch.anchor] : [own, sketch.anchor]
}

function inputOf(post: Post): Input {
  const { endpoint, exchange, fields, call } = post
  post.binding = readBinding(lastTextOf(fields, ownFields.bound) || undefined, call)

  const sender = senderOf(exchange)
  sender.id = readFormMark(fields)?.id
  sender.anchor = isFromScript(exchange) ? undefined : anchorsOf(post).at(-1)

  const { values: bound, isOpen } = post.binding
  if (!isOpen) return { bound }
  if (changeRows(fields)) throw fail(rowsChanged)

  // A POST with no form at all does not mean that every box was unticked.
  const isForm = [formType, multipartType].includes(mediaTypeOf(exchange.request))
  const given = isForm ? readForm(fields, rootOf(endpoint, bound.length), call) : fields
  if (isFromControl(exchange)) dropUndeclared(given, rootOf(endpoint, bound.length))
  return { bound, text: { fields: given, isForm, named: new Map(), segments: [] } }
}

/** The page's script sends the whole form around a control, so the other fields are no mistake of the caller's. */
function isFromControl({ request }: Exchange): boolean {
  return /^(?!form(#|$))./.test(request.header('hx-source') ?? '')
}

function dropUndeclared({ children }: Fields, root: Slot): void {
  for (const name of children?.keys() ?? []) if (!childOf(root, name)) children?.delete(name)
}
