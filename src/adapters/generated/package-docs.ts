import type { OptionalParts } from '../../server/core/app/optional-parts.ts'

type Docs = NonNullable<OptionalParts['docs']>

/**
 * In development, docs are on by default, but the module of an app that does not ask for them must stay small. A
 * development server mostly leaves Kingpost unbundled, so the docs are then loaded by a path that no bundler follows.
 */
export const docsFromPackage: Docs = {
  loadEmitter: async (format) => (await loadDocs()).loadEmitter(format),
  createExplorer: async (service) => (await loadDocs()).createExplorer(service),
}

async function loadDocs(): Promise<Docs> {
  const path = ['..', 'optional-parts.js'].join('/')
  try {
    return (await import(/* webpackIgnore: true */ /* @vite-ignore */ path)).docs
  } catch (cause) {
    throw new Error(
      'This bundle does not include the explorer or the API documents. Set the docs option of createApp.',
      { cause },
    )
  }
}
