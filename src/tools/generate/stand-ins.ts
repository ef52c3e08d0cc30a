// The values that take the place of a host's modules and environment while the entry runs for generating.
import { standInsKey } from '../load/sources.ts'

/**
 * What a variable of the host is if the environment does not set it. `unset` is the truth, so it is tried first. An entry
 * that cannot load with it may need a string, or an object such as a Cloudflare binding.
 */
export type Filler = 'unset' | 'text' | 'object'

export const fillers: Filler[] = ['unset', 'text', 'object']

/** Passes for a string, a URL and an origin, and is easy to find in an output. */
export const fillerText = 'https://kingpost-stand-in.invalid'

export interface StandInLog {
  modules: Set<string>
  unsetVariables: Set<string>
}

const environmentModule = /^(\$env\/|\$app\/env\/|astro:env\/)/

/** The values that a production build of SvelteKit and of Vite has on the server. */
const svelteKitValues = { browser: false, dev: false, building: true, version: '', base: '', assets: '' }
const viteValues = { MODE: 'production', DEV: false, PROD: true, SSR: true, BASE_URL: '/' }

/** Makes the stand-ins available to the app's bundle. `globals` names the host's global variables. */
export function installStandIns(filler: Filler, globals: string[]): StandInLog {
  const log: StandInLog = { modules: new Set(), unsetVariables: new Set() }

  function readVariable(name: string): unknown {
    if (process.env[name] !== undefined) return process.env[name]
    log.unsetVariables.add(name)
    return { unset: undefined, text: fillerText, object: createStandIn() }[filler]
  }

  function readExport(module: string, name: string): unknown {
    const isEnvironment = environmentModule.test(module)
    if (name === 'env' && (isEnvironment || module === 'cloudflare:workers')) return createRecord({}, readVariable)
    if (isEnvironment && !name.startsWith('get')) return readVariable(name)
    if (module.startsWith('$app/') && name in svelteKitValues) return Reflect.get(svelteKitValues, name)
    return createStandIn()
  }

  const standIns = {
    meta: { env: createRecord(viteValues, readVariable), glob: () => ({}) },

    // esbuild copies the own properties of a CommonJS module, and keeps its prototype.
    createModule(module: string): object {
      log.modules.add(module)
      const exports = createRecord({}, (name) => readExport(module, name))
      return Object.setPrototypeOf(() => createStandIn(), exports)
    },
  }

  Object.assign(globalThis, { [Symbol.for(standInsKey)]: standIns })
  for (const name of globals) Object.defineProperty(globalThis, name, { get: () => readVariable(name) })
  return log
}

/** Names that code reads to find out what an object is. A stand-in is neither a promise nor a part of Kingpost. */
function isProbe(key: string | symbol): boolean {
  return typeof key === 'symbol' || /^(then|toJSON|__esModule|~kingpost.*)$/.test(key)
}

function createRecord(known: object, read: (name: string) => unknown): object {
  return new Proxy(known, {
    get: (target, key) => (key in target || isProbe(key) ? Reflect.get(target, key) : read(String(key))),
  })
}

/** Returns a value that can be called, constructed, extended, iterated and read, and always gives another stand-in. */
function createStandIn(): unknown {
  // Only a `function` can be constructed.
  function standIn(): void {}

  return new Proxy(standIn, {
    apply: createStandIn,
    construct: (_, __, subclass) =>
      subclass.prototype === standIn.prototype ? createStandIn() : Object.create(subclass.prototype),

    get(target, key) {
      if (key === Symbol.toPrimitive || key === 'toString') return () => fillerText
      if (key === Symbol.iterator) return () => [].values()
      if (key === 'length') return Infinity
      return key === 'prototype' || key === 'name' || isProbe(key) ? Reflect.get(target, key) : createStandIn()
    },
  })
}
