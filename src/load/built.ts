import type { CreateCodecs } from '../codec/runtime.ts'
import type { About, DerivedContract } from '../contract/contract.ts'
import type { BundledClasses } from '../core/input-classes.ts'
import { withDefaults } from '../core/option-rules.ts'
import type { Service } from '../core/service.ts'
import { StartError } from '../core/start-error.ts'
import type { SiteParts } from '../pages/site.ts'
import { createLoadedApp, type LoadedApp } from '../runtimes/server.ts'
import { assembleService, checkedPrefix, pluginsWithBrowserFiles, type SiteSource } from './assemble.ts'

/** What `kingpost build` puts into a server. */
export interface Built {
  entry: object
  classes: BundledClasses
  derived: DerivedContract
  createCodecs: CreateCodecs
  /** `plugins` are those whose browser files are among the parts. */
  site: { parts: SiteParts; createCodecs: CreateCodecs; plugins: string[] } | undefined
  /** As the project's `package.json` had them. */
  about: Pick<About, 'title' | 'version'>
  /** Stands for the folder of the entry file. */
  folder: string
}

export async function serviceOfBuilt({ site, about, ...built }: Built, prefix?: string): Promise<Service> {
  const source: SiteSource | undefined = site && {
    createCodecs: site.createCodecs,

    async partsFor(settings) {
      const missing = pluginsWithBrowserFiles(settings).find((name) => !site.plugins.includes(name))
      if (!missing) return site.parts
      throw new StartError(
        `The plugin ${missing} has browser files, but was not there when the app was built. Build it with that plugin on.`,
      )
    },
  }
  const service = await assembleService(
    { ...built, dev: false, overrides: [], devSecret: undefined, prefix: checkedPrefix(prefix) },
    source,
  )
  service.settings.about = withDefaults<Partial<About>>(about, service.settings.about)
  return service
}

/** The `loadApp` of a built module. */
export async function loadBuilt(built: Built, { prefix }: { prefix?: string } = {}): Promise<LoadedApp> {
  const service = await serviceOfBuilt(built, prefix)
  const app = createLoadedApp(service)
  await service.environment.open()
  return app
}
