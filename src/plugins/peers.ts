// The imports of the optional peer dependencies. Each is directly inside a `try`, because only then does a bundler accept
// that the package is not installed.

export async function loadOpenTelemetry(): Promise<typeof import('@opentelemetry/api')> {
  try {
    return await import('@opentelemetry/api')
  } catch (cause) {
    throw createPeerError('@opentelemetry/api', cause)
  }
}

export async function loadPromClient(): Promise<{ default: typeof import('prom-client') }> {
  try {
    return await import('prom-client')
  } catch (cause) {
    throw createPeerError('prom-client', cause)
  }
}

export function createPeerError(name: string, cause: unknown): Error {
  return new Error(`The plugin needs the package ${name}, which could not be loaded. Run: npm install ${name}`, {
    cause,
  })
}
