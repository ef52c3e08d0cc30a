// What the Fetch adapter does differently on Cloudflare Workers.

/**
 * Keeps a request alive while it waits. workerd cancels a request that has no timer and no I/O of its own, although
 * another request may be about to settle the promise, as when both wait for the app to open.
 */
export function holdRequest<Value>(waiting: Promise<Value>): Promise<Value> {
  const timer = setInterval(() => {}, 1000)
  return waiting.finally(() => clearInterval(timer))
}

/** Copies Kingpost's variables from a Worker's `env`. Before the compatibility date 2025-04-01, `process.env` is empty. */
export function adoptVariables(env: unknown): void {
  for (const [name, value] of Object.entries(Object(env)))
    if (name.startsWith('KINGPOST_') && typeof value === 'string') process.env[name] ??= value
}
