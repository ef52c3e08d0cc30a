// The user's own files always get the running Kingpost. A package gets whichever copy is installed for it, or has one in
// its bundle. Most values work across copies (see contract/shared-state.ts). This module refuses those that do not.
//
// Markup, `call()`, the UI components and Alpine directives never work across copies. From an older version that shares
// no state, `query`, `mutation`, `provide`, `topic` and `isFailure` do not work either. `createApp`, `group`, `fail`,
// `tracked`, `wireType`, `definePlugin` and all types work from any version.
import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { build, type Plugin } from 'esbuild'
import { packageRoot } from '../../contract/package.ts'
import { secondCopyFix, sharedStateKey } from '../../contract/shared-state.ts'
import { StartError } from '../../contract/start-error.ts'
import { listAncestors, readPackageJson } from '../derive/package-json.ts'
import type { Bundle } from './bundle.ts'

/**
 * Recognizes the parts of Kingpost that keep state of their own. A bundler renames everything but strings, so the
 * patterns match error messages. They must go on matching every released version.
 */
const statefulParts = {
  'query() or mutation()': /\}\(\) needs a function, not \$\{typeof [\w$]+\}\.`[\s\S]{0,600}\.apply\(this,/,
  'provide()': /provide\(\) needs a function that builds the value/,
  'topic()': /topic\(\) needs a name of 1 to 1000 characters/,
}
const failureClass =
  /(?:class ([\w$]+)|([\w$]+) ?= ?class(?: [\w$]+)?) extends Error ?\{[\s\S]{0,160}["']Failure["'][\s\S]{0,80}\bdetails\b/
const markupPart = /Markup is not a string\. Put it in a list|raw\(\) needs a string, not|js is a template\. Write js/
/** A copy that has one of these parts renders its own markup, or serves its own app. */
const standaloneRenderer = /render\(\) uses theme and styles only with css/
const server = /is a function, but its value is \$\{/

const ownRoot = resolve(packageRoot)

/**
 * Throws if the app loads a second copy of Kingpost whose values the running copy cannot use. Returns the files that
 * the answer depends on.
 */
export async function checkSecondCopies(entry: string, app: Bundle, hasPages: boolean): Promise<string[]> {
  const files = new Set<string>()
  const mayHoldCopy = createCopyTest(files)

  function check(code: string, subject: string): void {
    const problem = findProblem(code, hasPages)
    if (problem) throw new StartError(`${subject} ${problem}.\n  Fix: ${secondCopyFix}`, [...app.files, ...files])
  }

  const scripts = app.files.filter((file) => /\.[cm]?js$/.test(file) && !file.startsWith(join(ownRoot, 'dist') + sep))
  for (const file of scripts) {
    const folder = findPackageFolder(file)
    if (!folder) continue

    const code = mayHoldCopy(folder) ? await bundlePackage(file, mayHoldCopy, files) : undefined
    check(code ?? readFileSync(file, 'utf8'), `The package ${readPackageJson(join(folder, 'package.json')).name}`)
  }

  // A library of the user's own workspace is in the app's bundle, which has only the parts of it that are used.
  if (findProblem(app.code, hasPages)) {
    const source = scripts.find((file) => findProblem(readFileSync(file, 'utf8'), hasPages)) ?? entry
    check(app.code, relative('.', source))
  }
  return [...files]
}

function findProblem(code: string, hasPages: boolean): string | undefined {
  if (server.test(code)) return undefined

  const parts = Object.entries(statefulParts).filter(([, pattern]) => pattern.test(code))
  const names = code.includes(sharedStateKey) ? [] : parts.map(([name]) => name)
  if (testsFailureByClass(code)) names.push('isFailure()')

  if (names.length > 0)
    return `uses ${names.join(', ')} from another version of Kingpost, which cannot work together with the running version`
  if (hasPages && markupPart.test(code) && !standaloneRenderer.test(code))
    return 'creates markup with a second copy of Kingpost, and only the running copy can render pages'
  return undefined
}

/** An `isFailure` that uses `instanceof` takes a failure of the running copy for a result. */
function testsFailureByClass(code: string): boolean {
  if (!/FailureError|["']Failure["'];\s*details;|fail\(\) needs a code/.test(code)) return false

  const [, declared, assigned] = failureClass.exec(code) ?? []
  const name = (declared ?? assigned)?.replaceAll('$', '\\$')
  return name !== undefined && new RegExp(`return [\\w$]+ instanceof ${name};?\\s*\\}`).test(code)
}

/**
 * Returns a test of whether a package is a second copy, names Kingpost as a dependency of any kind, or depends on such a
 * package. The `package.json` of each package that passes is added to `files`.
 */
function createCopyTest(files: Set<string>): (folder: string) => boolean {
  const packages = new Map<string, { namesKingpost: boolean; dependencies: string[] }>()

  function readPackage(folder: string): { namesKingpost: boolean; dependencies: string[] } {
    const manifest = readPackageJson(join(folder, 'package.json'))
    const names = Object.keys({
      ...manifest.dependencies,
      ...manifest.peerDependencies,
      ...manifest.optionalDependencies,
    })
    const namesKingpost = [manifest.name, ...names, ...Object.keys(manifest.devDependencies ?? {})].includes('kingpost')

    // A copy that is installed for the package later must make the cache stale.
    if (namesKingpost) files.add(join(folder, 'node_modules', 'kingpost', 'package.json'))
    return { namesKingpost, dependencies: names.flatMap((name) => findInstalled(name, folder) ?? []) }
  }

  return (start) => {
    // The set grows while it is iterated.
    const reached = new Set([start])
    for (const folder of reached) {
      const found = packages.get(folder) ?? readPackage(folder)
      packages.set(folder, found)
      if (found.namesKingpost || hasOwnCopy(folder)) return true
      for (const dependency of found.dependencies) reached.add(dependency)
    }
    return false
  }
}

function hasOwnCopy(folder: string): boolean {
  return existsSync(join(folder, 'node_modules', 'kingpost'))
}

/**
 * Bundles a package's file with every second copy that it imports, so that only the parts that it uses remain. Returns
 * undefined if esbuild cannot read the package.
 */
async function bundlePackage(
  file: string,
  mayHoldCopy: (folder: string) => boolean,
  files: Set<string>,
): Promise<string | undefined> {
  const leaveOutOthers: Plugin = {
    name: 'leave-out-others',
    setup(builder) {
      builder.onResolve({ filter: /^[^.#]/ }, ({ path, resolveDir }) => {
        if (isAbsolute(path)) return undefined

        const name = /^(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? path
        const folder = isBuiltin(path) ? undefined : findInstalled(name, resolveDir)
        const isFollowed = folder !== undefined && folder !== ownRoot && mayHoldCopy(folder)
        return isFollowed ? undefined : { external: true, sideEffects: false }
      })
    },
  }

  const result = await build({
    entryPoints: [file],
    absWorkingDir: dirname(file),
    write: false,
    bundle: true,
    format: 'esm',
    platform: 'node',
    mainFields: ['main'],
    conditions: [],
    metafile: true,
    logLevel: 'silent',
    loader: { '.node': 'empty' },
    plugins: [leaveOutOthers],
  }).catch(() => undefined)

  for (const { inputs } of Object.values(result?.metafile.outputs ?? {}))
    for (const input of Object.keys(inputs)) files.add(resolve(dirname(file), input))
  return result?.outputFiles[0]?.text
}

/** Returns the folder of the installed package that a file belongs to. */
function findPackageFolder(file: string): string | undefined {
  return /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0]
}

/** Returns the real folder of the package that Node finds from `start`. */
function findInstalled(name: string, start: string): string | undefined {
  const folder = listAncestors(start)
    .map((each) => join(each, 'node_modules', name))
    .find((each) => existsSync(each))
  return folder && realpathSync(folder)
}
