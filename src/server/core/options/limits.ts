/** The limits that `createApp({ limits })` can change. The fixed limits are in docs/limits.md. */
export interface Limits {
  /**
   * The maximum size in bytes of a JSON body, a form body, a WebSocket message, or the text parts of an upload together.
   * A larger one fails with `TOO_LARGE`. Default: 1 MiB.
   */
  body: number
  /** The maximum total size in bytes of the files in one request. More fails with `TOO_LARGE`. Default: 100 MiB. */
  upload: number
  /** The maximum number of files in one request. More fail with `TOO_LARGE`. Default: 100. */
  files: number
  /**
   * The maximum depth of nested arrays and objects, in JSON or in a field name. Deeper input fails the whole request
   * with `TOO_LARGE`. Default: 128.
   */
  nesting: number
  /**
   * The maximum number of calls in one JSON-RPC batch. A larger batch fails with `TOO_LARGE`, so the generated client
   * splits its batches. Default: 100.
   */
  batch: number
  /**
   * The maximum number of calls and streams in flight on one WebSocket. A further call fails with `TOO_LARGE`, so the
   * generated client waits for its turn. Default: 256.
   */
  inFlight: number
  /**
   * The maximum number of validation issues that are reported for one input. Fewer are reported if their paths average
   * more than 256 characters. Default: 20.
   */
  issues: number
  /**
   * The maximum number of rows, beyond those in its `values`, that a form shows again after a submission without
   * JavaScript. More rows fail with `TOO_LARGE`. Default: 200.
   */
  formRows: number
  /**
   * Milliseconds until a call fails with `TIMEOUT`. A timeout cannot stop your code, so pass `ctx.signal` to whatever
   * the function waits for. Default: 30,000.
   */
  timeout: number
  /**
   * Milliseconds that a client has for the TLS handshake, for its headers, and then for each 8 KiB of its body. A
   * slower client gets a 408, and its connection is closed. `Infinity` turns the limit off. Default: 10,000.
   *
   * The total time is not limited, so a large upload on a slow line gets through. The idle time between two requests
   * does not count, but a new connection that sends no request is closed. The rest of a refused body is read and
   * dropped for up to 5 seconds, so that its sender sees the response. Inside another server, this limit applies only
   * to bodies.
   */
  stall: number
  /**
   * Milliseconds for which an idle connection stays open after a response, or a few seconds longer. Keep this above the
   * idle timeout of your load balancer. `Infinity` leaves the closing to the client. Default: 72,000.
   */
  keepAlive: number
  /**
   * Milliseconds for which requests are still served at the start of a shutdown, while the health check says `closing`.
   * After that, the server stops listening. Default: 0.
   */
  drain: number
  /**
   * Milliseconds that a shutdown waits for calls and their background work, and then again for `onStop`. Work that takes
   * longer is cut off. Default: 30,000.
   */
  shutdown: number
  /**
   * The maximum number of cached results, for all functions together. The oldest result is removed to make room.
   * Default: 10,000.
   */
  cache: number
  /**
   * Milliseconds for which the outcome of a call with an idempotency key is stored. After that, a call with the same key
   * runs again. Default: 24 hours.
   */
  idempotency: number
}
