import type { Endpoint } from '../../server/core/app/endpoint.ts'
import { escapeHtml } from '../html/escape.ts'
import type { Props } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'

/** The attributes that make a call, except for the one that holds its token. */
export type CallAttributes = {
  'hx-post': string
  'hx-target': string
  'hx-swap': string
  'hx-trigger': string
  'hx-sync': string
  'hx-confirm': string | undefined
  'hx-include': string | undefined
  'data-key': unknown
  'hx-encoding': string | undefined
}

/** For each function, the attributes of its latest calls that do not depend on the record, with their HTML. */
const recentCalls = new WeakMap<Endpoint, { attributes: Props; html: string }[]>()
const maxRecentCalls = 8

/** Returns the attributes as HTML. The calls in the rows of a table repeat most of them, so those are rendered once. */
export function renderCallAttributes(endpoint: Endpoint, attributes: CallAttributes, writer: Writer): string {
  const { 'hx-target': target, 'hx-confirm': question, 'data-key': key } = attributes
  let html = renderRepeated(endpoint, attributes, writer)

  html += target === 'this' ? ' hx-target="this"' : ` hx-target="${escapeHtml(target)}"`
  if (question !== undefined) html += writer.renderAttributes({ 'hx-confirm': question }, '')
  if (key !== undefined) html += ` data-key="${escapeHtml(String(key))}"`
  writer.requireScript('actions')
  return html
}

function renderRepeated(endpoint: Endpoint, all: CallAttributes, writer: Writer): string {
  const recent = recentCalls.get(endpoint) ?? []
  for (const { attributes, html } of recent) if (repeats(attributes, all)) return html

  const attributes = { ...all, 'hx-target': undefined, 'hx-confirm': undefined, 'data-key': undefined }
  // The copy is one flat string, which V8 need not walk piece by piece in every page.
  const html = structuredClone(writer.renderAttributes(attributes, '') as string)
  recentCalls.set(endpoint, [{ attributes, html }, ...recent].slice(0, maxRecentCalls))
  return html
}

function repeats(one: Props, other: CallAttributes): boolean {
  return (
    one['hx-swap'] === other['hx-swap'] &&
    one['hx-trigger'] === other['hx-trigger'] &&
    one['hx-sync'] === other['hx-sync'] &&
    one['hx-include'] === other['hx-include'] &&
    one['hx-encoding'] === other['hx-encoding']
  )
}
