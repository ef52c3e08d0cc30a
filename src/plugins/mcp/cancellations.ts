/**
 * Finds the call that a client cancels. Before the revision of 2026, a client keeps the call's connection open and
 * sends a notification in another request, which the SDK's stateless handler cannot relate to the call. Every client
 * numbers its requests alike, so a call is known by its session id too. That id is random, and has no other state.
 */
export class Cancellations {
  readonly #running = new Map<string, AbortController>()

  /** Makes a call cancellable, and returns the function to run when the call has ended. */
  add(sessionId: string, requestId: unknown, controller: AbortController): () => void {
    const key = JSON.stringify([sessionId, requestId])
    this.#running.set(key, controller)

    return () => {
      if (this.#running.get(key) === controller) this.#running.delete(key)
    }
  }

  cancel(sessionId: string, requestId: unknown): void {
    this.#running.get(JSON.stringify([sessionId, requestId]))?.abort()
  }
}
