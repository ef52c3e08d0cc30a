import type { Attributes, Span, TextMapGetter } from '@opentelemetry/api'
import { type Context, definePlugin, type Plugin } from '../index.ts'
import { loadOpenTelemetry } from './peers.ts'

type OpenTelemetryApi = typeof import('@opentelemetry/api')

const headerGetter: TextMapGetter<Context> = {
  get: (ctx, name) => ctx.header(name),
  keys: (ctx) => [...ctx.headers.keys()],
}

/**
 * Creates an OpenTelemetry span for each call, around its guards too. Needs the package `@opentelemetry/api`, and an
 * SDK that you have set up. Without an SDK, spans cost little and go nowhere.
 *
 * A span is named after its function. It continues the request's `traceparent` or an active HTTP span, and is the
 * parent of the spans that the function creates. A failure with a status of 500 or more marks the span as an error. The
 * span of a stream ends with the stream.
 *
 * The attributes follow version 1.45 of the semantic conventions for RPC servers:
 *
 * | Attribute | Value |
 * |---|---|
 * | `rpc.system.name` | `kingpost` |
 * | `rpc.method` | The function's name, or the page's route |
 * | `rpc.status_code` | `OK`, or the failure's code |
 * | `error.type` | The failure's code, if the call failed |
 * | `server.address`, `server.port` | The host and port of `ctx.url` |
 * | `kingpost.request_id` | `ctx.requestId` |
 * | `rpc.system` | `kingpost`, for dashboards that use this older name. `OTEL_SEMCONV_STABILITY_OPT_IN=rpc` removes it. |
 */
export function tracing(): Plugin {
  const spans = new WeakMap<Context, Span>()
  let api: OpenTelemetryApi
  const systemAttributes = createSystemAttributes()

  return definePlugin({
    name: 'tracing',
    version: '1.0.0',
    description: 'Makes an OpenTelemetry span for each call.',

    async init() {
      api = await loadOpenTelemetry()
    },

    hooks: {
      around(ctx, run) {
        const parent = resolveParentContext(ctx, api)
        const attributes = {
          ...systemAttributes,
          ...createServerAttributes(ctx.url),
          'rpc.method': ctx.name,
          'kingpost.request_id': ctx.requestId,
        }
        const span = api.trace
          .getTracer('kingpost')
          .startSpan(ctx.name, { kind: api.SpanKind.SERVER, attributes }, parent)

        spans.set(ctx, span)
        api.context.with(api.trace.setSpan(parent, span), run)
      },

      after({ ctx, failure, error }) {
        const span = spans.get(ctx)
        span?.setAttribute('rpc.status_code', failure?.code ?? 'OK')
        if (failure && failure.code !== 'DRY_RUN') span?.setAttribute('error.type', failure.code)

        // As in OpenTelemetry's convention for HTTP servers, a client error (4xx) does not mark the span as failed.
        if (failure && failure.status >= 500) {
          span?.setStatus({ code: api.SpanStatusCode.ERROR, message: failure.message })
          if (error instanceof Error) span?.recordException(error)
        }
        span?.end()
      },
    },
  })
}

/** The deprecated `rpc.system` stays for existing dashboards, until OpenTelemetry's own opt-in variable removes it. */
function createSystemAttributes(): Attributes {
  const optIns = process.env.OTEL_SEMCONV_STABILITY_OPT_IN?.split(',').map((each) => each.trim()) ?? []
  const isStableOnly = optIns.includes('rpc') && !optIns.includes('rpc/dup')
  return { 'rpc.system.name': 'kingpost', ...(!isStableOnly && { 'rpc.system': 'kingpost' }) }
}

function createServerAttributes({ hostname, port, protocol }: URL): Attributes {
  const defaultPort = protocol === 'https:' ? 443 : 80
  return { 'server.address': hostname.replace(/^\[|\]$/g, ''), 'server.port': port ? Number(port) : defaultPort }
}

function resolveParentContext(ctx: Context, api: OpenTelemetryApi): ReturnType<OpenTelemetryApi['context']['active']> {
  const active = api.context.active()
  // If the HTTP server is instrumented, its span has already continued the caller's trace.
  if (api.trace.getSpan(active)?.isRecording()) return active

  const extracted = api.propagation.extract(api.ROOT_CONTEXT, ctx, headerGetter)
  if (api.trace.getSpanContext(extracted)) return extracted

  // No propagator found a parent, so the header is parsed here: https://www.w3.org/TR/trace-context/#traceparent-header
  const [, traceId = '', spanId = '', flags = ''] =
    /^(?!ff)[\da-f]{2}-([\da-f]{32})-([\da-f]{16})-([\da-f]{2})(?:$|-)/.exec(ctx.header('traceparent') ?? '') ?? []
  const remote = { traceId, spanId, traceFlags: Number.parseInt(flags, 16), isRemote: true }
  return api.isSpanContextValid(remote) ? api.trace.setSpanContext(extracted, remote) : extracted
}
