import type { CreateCodecs } from '../contract/codec/runtime.ts'
import type { About, DerivedContract } from '../contract/contract.ts'
import type { OptionalParts } from '../server/core/app/optional-parts.ts'
import type { Service } from '../server/core/app/service.ts'
import type { BundledClasses } from '../server/core/input/input-classes.ts'
import { withDefaults } from '../server/core/options/option-rules.ts'
import { assembleService, type BuiltSite, createBuiltSiteSource, normalizePrefix } from './assemble.ts'
import { createLoadedApp, type LoadedApp } from './loaded-app.ts'

/** The data that `kingpost build` embeds in a server. */
export interface BuiltApp {
  entry: object
  classes: BundledClasses
  derived: DerivedContract
  createCodecs: CreateCodecs
  site: BuiltSite | undefined
  parts: OptionalParts
  /** The values from the project's `package.json` at build time. */
  about: Pick<About, 'title' | 'version'>
  /** The folder that the built server uses in place of the entry file's folder. */
  folder: string
}

export async function createBuiltService({ site, about, ...built }: BuiltApp, prefix?: string): Promise<Service> {
  const service = await assembleService(
    { ...built, dev: false, overrides: [], devSecret: undefined, prefix: normalizePrefix(prefix) },
    site && createBuiltSiteSource(site),
  )
  service.settings.about = withDefaults<Partial<About>>(about, service.settings.about)
  return service
}

/** Implements the `loadApp` that a built module exports. */
export async function loadBuilt(built: BuiltApp, { prefix }: { prefix?: string } = {}): Promise<LoadedApp> {
  const service = await createBuiltService(built, prefix)
  const app = createLoadedApp(service)
  await service.environment.open()
  return app
}
