import { parse } from 'parse5'

/** Matches the signed token of a call. */
export const tokenPattern = /\b3(\.[\w-]*){5,}\.[\w-]{22}/

function listElements(node) {
  return (node.childNodes ?? []).flatMap((child) => [child, ...listElements(child)])
}

const readAttribute = (element, name) => element.attrs?.find((each) => each.name === name)?.value

/** Returns the function and the token of the button, form or live region with this id, and a form's `action`. */
export function findCall(html, id) {
  const element = listElements(parse(html)).find((each) => readAttribute(each, 'id') === id)
  if (!element) throw new Error(`No #${id} in: ${html}`)

  const live = readAttribute(element, 'data-live')
  if (live) return { name: JSON.parse(live)[0], token: JSON.parse(live)[1] }

  const input = listElements(element).find((each) => readAttribute(each, 'name') === '_bound')
  const token = input ? readAttribute(input, 'value') : JSON.parse(readAttribute(element, 'hx-vals') ?? '{}')._bound
  return { name: readAttribute(element, 'hx-post').split('/').at(-1), token, action: readAttribute(element, 'action') }
}

/** Makes a call as the browser script does. `outcome` is the markup, or the code of the failure. */
export async function sendCall(server, { name, token = '' }, headers = {}, fields = {}) {
  const reply = await server.send(`/_kingpost/call/${name}`, {
    method: 'POST',
    headers: { 'hx-request': 'true', ...headers },
    body: new URLSearchParams({ _bound: token, ...fields }),
  })
  return { ...reply, outcome: reply.body?.code ?? reply.text.replace(/^<meta[^>]*>/, '') }
}
