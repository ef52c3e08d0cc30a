import type { CreateCodecs } from '../contract/codec/runtime.ts'
import type { About, DerivedContract } from '../contract/contract.ts'
import { StartError } from '../contract/start-error.ts'
import type { Service } from '../server/core/app/service.ts'
import type { BundledClasses } from '../server/core/input/input-classes.ts'
import { withDefaults } from '../server/core/options/option-rules.ts'
import type { SiteParts } from '../web/pages/site.ts'
import { assembleService, checkedPrefix, pluginsWithBrowserFiles, type SiteSource } from './assemble.ts'
import { createLoadedApp, type LoadedApp } from './server.ts'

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
