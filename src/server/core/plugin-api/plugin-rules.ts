import valid from 'semver/functions/valid.js'
import validRange from 'semver/ranges/valid.js'
import { isObject } from '../../../contract/codec/checks.ts'
import { StartError } from '../../../contract/start-error.ts'
import {
  aBoolean,
  aFunction,
  anObject,
  aString,
  checkOptions,
  createListRule,
  markRequired,
  type OptionRule,
  type OptionRules,
} from '../options/option-rules.ts'
import { siteRules } from '../options/site-options.ts'
import type { Plugin, PluginHooks, PluginScript } from './plugin.ts'

const isFunction = (value: unknown): boolean => typeof value === 'function'
const isTextOrUrl = (value: unknown): boolean => typeof value === 'string' || value instanceof URL
const aPriority: OptionRule = ['a number', Number.isFinite]

const routesRule: OptionRule = [
  'an object of routes, or a function that returns one',
  (value) => isObject(value) || isFunction(value),
]

const createRecordRule = (expected: string, test: (value: unknown) => boolean): OptionRule => [
  `an object of ${expected}`,
  (value) => isObject(value) && Object.values(value).every(test),
]
const versionRanges = createRecordRule(
  "version ranges by name, such as { other: '^1.2.0' }",
  (range) => typeof range === 'string' && validRange(range) !== null,
)

const hookRules: OptionRules<PluginHooks> = {
  before: aFunction,
  success: aFunction,
  error: aFunction,
  after: aFunction,
  around: aFunction,
  beforeInit: aFunction,
  afterInit: aFunction,
  afterListen: aFunction,
  beforeShutdown: aFunction,
  afterShutdown: aFunction,
  beforeRender: aFunction,
  afterRender: aFunction,
  head: aFunction,
  body: aFunction,
  scripts: aFunction,
}

const scriptRules: OptionRules<PluginScript> = {
  file: ['a path or a URL', isTextOrUrl],
  url: aString,
  inline: aString,
  priority: aPriority,
  defer: aBoolean,
  async: aBoolean,
  module: aBoolean,
  integrity: aString,
  crossorigin: ["'anonymous' or 'use-credentials'", (value) => value === 'anonymous' || value === 'use-credentials'],
}

const pluginRules: OptionRules<Plugin> = {
  name: markRequired(['a name with no spaces', (value) => typeof value === 'string' && /^\S+$/.test(value)]),
  version: ["a version such as '1.2.0'", (value) => typeof value === 'string' && valid(value) !== null],
  description: aString,
  dependencies: versionRanges,
  optionalDependencies: versionRanges,
  init: aFunction,
  shutdown: aFunction,
  hooks: hookRules,
  middleware: [
    'a function, { priority, handle }, or a list of them',
    (value) => [value].flat().every((each) => isFunction(each) || isObject(each)),
  ],
  routes: routesRule,
  rootRoutes: routesRule,
  badges: aFunction,
  sockets: createRecordRule('{ open, message } by path', isObject),
  scripts: createListRule('objects, each with a file, a url or inline code', isObject),
  browserFiles: createListRule('paths or URLs', isTextOrUrl),
  components: createRecordRule(
    'components, or of { render, variants }',
    (each) => isFunction(each) || (isObject(each) && isFunction(each.render)),
  ),
  themes: createRecordRule('themes', isObject),
  css: ['CSS, the URL of a file, or a list of them', (value) => [value].flat().every(isTextOrUrl)],
  fonts: anObject,
  csp: [
    "lists of sources by directive, such as { 'connect-src': ['https://example.com'] }",
    (allow) => (siteRules.csp as [string, (value: unknown) => boolean])[1]({ allow }),
  ],
}

export function checkPlugin(given: unknown): asserts given is Plugin {
  if (isFunction(given))
    throw new StartError(
      `A plugin must be an object, but ${(given as () => void).name || 'one of the plugins'} is a function. Call the function, and pass its result.`,
    )

  const owner = isObject(given) && typeof given.name === 'string' ? `The plugin ${given.name}` : 'A plugin'
  checkOptions(given, pluginRules, owner)
  const { middleware = [], scripts = [], sockets = {} } = given as Plugin

  for (const each of [middleware].flat().filter(isObject))
    checkOptions(each, { priority: aPriority, handle: markRequired(aFunction) }, owner, 'middleware.')
  for (const [path, socket] of Object.entries(sockets)) {
    if (!/^\/[^\s?#:*]*$/.test(path))
      throw new StartError(`${owner} has the socket "${path}". Its key must be a fixed path, such as '/chat'.`)
    checkOptions(socket, { open: aFunction, message: markRequired(aFunction) }, owner, `sockets['${path}'].`)
  }
  for (const [index, script] of scripts.entries()) checkScript(script, owner, `scripts[${index}]`)
}

function checkScript(script: PluginScript, owner: string, optionPath: string): void {
  checkOptions(script, scriptRules, owner, `${optionPath}.`)
  const { file, url, inline } = script

  if ([file, url, inline].filter((each) => each !== undefined).length !== 1)
    throw new StartError(`${owner}: ${optionPath} must have exactly one of file, url and inline.`)

  const ignoredOption = (['integrity', 'crossorigin', 'defer', 'async'] as const).find(
    (key) => script[key] && !(script.module && (key === 'defer' || key === 'async')),
  )
  if (inline !== undefined && ignoredOption)
    throw new StartError(
      `${owner}: ${optionPath} is inline, where a browser ignores ${ignoredOption}. Remove it, or use a file.`,
    )
}
