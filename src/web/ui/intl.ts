import { LRUCache } from 'lru-cache'

const instances = /* @__PURE__ */ new LRUCache<string, object>({ max: 200 })

/** Returns a shared instance of an `Intl` class. Creating one takes as long as formatting dozens of values. */
export function getIntl<Options, Instance extends object>(
  Class: new (locale: string, options?: Options) => Instance,
  locale: string,
  options?: NoInfer<Options>,
): Instance {
  const key = `${Class.name} ${locale} ${JSON.stringify(options)}`
  let instance = instances.get(key)
  if (!instance) {
    instance = new Class(locale, options)
    instances.set(key, instance)
  }
  return instance as Instance
}
