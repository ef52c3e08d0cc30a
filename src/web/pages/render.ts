import { isObject } from '../../contract/codec/checks.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import { throwIfFailure } from '../../server/core/call/failure.ts'
import { getLocale } from '../../server/core/call/i18n.ts'
import { type FileOutcome, Rendered } from '../../server/core/call/outcome.ts'
import type { Layout } from '../../server/core/options/site-options.ts'
import { ReplayedResult } from '../../server/core/steps/recording.ts'
import { isTrackedValue, TrackedValue } from '../../server/core/streams/progress.ts'
import { createSheetUrl } from '../browser/protocol.ts'
import { buildDocumentShell } from '../html/document.ts'
import { type Child, Code, Dynamic, Markup, Raw } from '../html/node.ts'
import { writeTree } from '../html/writer.ts'
import { Redirect } from './effects.ts'
import { getNonce, isPartialRequest, PageRendering, type RenderedMarkup } from './page-rendering.ts'
import { writeWithHooks } from './render-hooks.ts'
import { isPage } from './routes.ts'
import type { Site } from './site.ts'

/**
 * Renders the result of a page or an action, or each value of a stream. Files, and results that are already rendered,
 * are returned unchanged.
 */
export async function render(result: unknown, call: Call, site: Site): Promise<unknown> {
  if (result instanceof Rendered || result instanceof ReplayedResult || isFile(result)) return result
  if (call.progress && Symbol.asyncIterator in Object(result))
    return renderStream(result as AsyncIterable<unknown>, call, site)

  const { endpoint, exchange } = call
  if (!isPage(endpoint)) return new Rendered(await renderPartial(isData(result) ? undefined : result, call, site))
  if (result === undefined) throw new TypeError(`The page ${endpoint.name} returned nothing. Return its markup.`)

  const isPartial = isPartialRequest(exchange) || result instanceof Redirect
  return new Rendered(
    await (isPartial ? renderPartial(result, call, site) : renderPage(result, call, site, listLayouts(call))),
  )
}

function isFile(result: unknown): result is FileOutcome['file'] {
  return result instanceof Blob || result instanceof Response
}

/** Lists the layouts of a page, outermost first. */
function listLayouts({ endpoint: { settings, layouts } }: Call): Layout[] {
  return settings.layout ? [settings.layout, ...layouts] : layouts
}

/** Renders a full page inside its layouts. */
export async function renderPage(content: unknown, call: Call, site: Site, layouts: Layout[]): Promise<RenderedMarkup> {
  const rendering = new PageRendering(call, site, true)
  const tree = layouts.reduceRight(
    (inner: Child, layout, index) =>
      new Markup(layout as Markup['tag'], {
        children: new Dynamic((writer) => writer.writeWithin({ depth: index + 1 }, inner)),
      }),
    content as Child,
  )

  const html = (await writeWithHooks(tree, rendering)) + writeTree(rendering.pageEnd, rendering)
  const frame = buildDocumentShell(rendering, { lang: getLocale(call) })
  return { html, frame, manifest: await buildManifest(rendering), visitorValues: rendering.visitorValues }
}

/** Renders a fragment of HTML, without layouts or a document around it. */
export async function renderPartial(content: unknown, call: Call, site: Site): Promise<RenderedMarkup> {
  const rendering = new PageRendering(call, site, false)
  const html = await writeTree(content, rendering)
  const manifest = await buildManifest(rendering)

  // Returning `null` empties the target. Returning nothing, or only an effect such as a toast, must leave it as it is.
  if (html === '' && (content === undefined || rendering.effects.length > 0)) manifest.keepsTarget = true
  return { html, manifest, visitorValues: rendering.visitorValues }
}

async function buildManifest({
  site,
  call,
  scripts,
  classes,
  effects,
}: PageRendering): Promise<RenderedMarkup['manifest']> {
  const extras = await site.assets.styles.findExtraClasses(classes.keys())
  if (extras.length > 0) warnIfClassesDropped(extras, call)
  const manifest = site.assets.createManifest(scripts, extras)
  manifest.effects = effects
  manifest.nonce = getNonce(call.exchange)
  return manifest
}

const warned = new WeakSet<Endpoint>()

/** Warns, once for each endpoint, if the extra classes do not all fit into the stylesheet's URL. */
function warnIfClassesDropped(extras: string[], { endpoint }: Call): void {
  const includedCount = createSheetUrl('', extras).split('+').length
  if (includedCount >= extras.length || warned.has(endpoint)) return

  warned.add(endpoint)
  endpoint.settings.logger.warn(
    {},
    `${endpoint.name} builds ${extras.length} class names at run time, but the stylesheet's URL holds only ${includedCount}, so ${extras[includedCount]} and others have no CSS. Write the class names in full in the source, or use a CSS variable.`,
  )
}

/**
 * Whether a result is data and not markup. An action may be a plain function whose result is meant for other callers.
 * The function has already run, so such a result is ignored and does not fail the call.
 */
function isData(result: unknown): boolean {
  if (Array.isArray(result)) return result.some(isData)
  if (typeof result === 'boolean') return result
  if (!isObject(result) || [Markup, Dynamic, Raw, Code, Promise].some((kind) => result instanceof kind)) return false
  return result instanceof Map || !(Symbol.iterator in result)
}

/** Renders each value of a stream. This is not a generator, because a generator cannot be stopped while it awaits. */
function renderStream(source: AsyncIterable<unknown>, call: Call, site: Site): AsyncIterable<unknown> {
  async function renderValue(value: unknown): Promise<unknown> {
    if (isTrackedValue(value)) return new TrackedValue(value.id, await renderValue(value['~kingpost.tracked']))
    return value instanceof Rendered ? value : new Rendered(await renderPartial(throwIfFailure(value), call, site))
  }

  return {
    [Symbol.asyncIterator]() {
      const iterator = source[Symbol.asyncIterator]()
      return {
        async next() {
          const step = await iterator.next()
          return step.done ? step : { value: await renderValue(step.value) }
        },
        return: async (value) => (await iterator.return?.(value)) ?? { done: true, value },
      }
    },
  }
}
