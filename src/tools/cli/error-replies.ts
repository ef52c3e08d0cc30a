import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import { readBuiltInScript } from '../../contract/built-in-scripts.ts'
import { createFailureOutcome, type FailureOutcome } from '../../server/core/call/outcome.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { createHostCheck } from '../../server/transports/host-check.ts'
import { serializeProblem } from '../../server/transports/replies.ts'
import { escapeHtml } from '../../web/html/escape.ts'
import { createLiveReload, type LiveReload } from './live-reload.ts'

/** Answers the requests that no version of the app can answer. */
export interface ErrorReplies {
  /** Sends a page to a browser, and a problem document to any other client. */
  send(request: IncomingMessage, response: ServerResponse, error: string): void
  /** Accepts the live-reload socket of an error page. Returns false for any other socket. */
  acceptReload(request: IncomingMessage, socket: Duplex, head: Buffer, error: string): boolean
  /** Shows a newer error in the open error pages. */
  showError(error: string): void
  /** Makes the open error pages reload. */
  reset(hosts: Settings['hosts']): void
}

const reloadPath = '/_kingpost/reload'

export function createErrorReplies(): ErrorReplies {
  let hosts: Settings['hosts']
  let reloads: LiveReload | undefined
  const getReloads = (): LiveReload => (reloads ??= createLiveReload(hosts))

  function sendProblem(response: ServerResponse, failure: FailureOutcome): void {
    response.statusCode = failure.status
    response.setHeader('content-type', 'application/problem+json').end(serializeProblem(failure))
  }

  return {
    send({ headers }, response, error) {
      // The error quotes the source code, which a page from another site must not read.
      const refusal = createHostCheck({ hosts, dev: true } as Settings)(headers.host)
      if (refusal) return sendProblem(response, refusal)

      const { version } = getReloads()
      response.setHeader('cache-control', 'no-store').setHeader('kingpost-version', version)
      if (!headers.accept?.includes('text/html'))
        return sendProblem(response, createFailureOutcome('UNAVAILABLE', error))

      const script = `<script type="module" data-socket="${reloadPath}" data-version="${version}">${readBuiltInScript('reload')}</script>`
      response.statusCode = 503
      response.setHeader('content-type', 'text/html; charset=utf-8')
      response.end(
        `<!doctype html><title>The app cannot start</title><noscript><pre>${escapeHtml(error)}</pre></noscript>${script}`,
      )
    },

    acceptReload(request, socket, head, error) {
      if (request.url !== reloadPath) return false
      getReloads().showError(error)
      getReloads().accept(request, socket, head)
      return true
    },

    showError: (error) => reloads?.showError(error),

    reset(next) {
      hosts = next
      reloads?.close()
      reloads = undefined
    },
  }
}
